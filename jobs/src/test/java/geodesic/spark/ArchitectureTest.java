package geodesic.spark;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import geodesic.BadInputException;
import geodesic.spark.cli.Main;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.junit.jupiter.api.Test;

/** The structure that docs/architecture.md describes. */
class ArchitectureTest {
  private static final String ROOT = "geodesic.spark.";

  /** These hold both entry points and value types, so each of their classes is a slice. */
  private static final Set<String> STABLE_PACKAGES =
      Set.of(ROOT + "ml", ROOT + "input", ROOT + "encode", ROOT + "autoencoder");

  /** From the top down. A name stands for all slices below it too. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("cli"),
          List.of("internal.python"),
          List.of("ml", "encode.EncodeJob", "encode.Pca", "autoencoder.Autoencoder"),
          List.of("internal.pipeline"),
          List.of("internal.examples"),
          List.of("internal.jobs", "internal.report"),
          List.of("internal.models"),
          List.of("internal.autoencoder", "internal.pca", "internal.meshes", "internal.projection"),
          List.of("internal.training", "internal.djl"),
          List.of("input.PointTable", "input.PairTable"),
          List.of("internal.io", "internal.progress"),
          List.of("internal.cluster"),
          List.of("input.InputOptions", "input.SkippedRows", "encode.EncodeOptions"));

  /** Scala's private[spark] is public in bytecode, so those classes are known only by name. */
  private static final Pattern PRIVATE_CLASSES =
      Pattern.compile(
          String.join(
              "|",
              "org\\.apache\\.spark\\.(.*\\.)?(internal|execution|catalyst|classic|impl|deploy|unsafe|rpc)\\..*",
              "org\\.apache\\.spark\\.(.*\\.)?(SparkEnv|\\w*Utils|BLAS|DefaultParams(Reader|Writer))",
              "org\\.apache\\.spark\\.ml\\.linalg\\.\\w+UDT",
              "ai\\.djl\\.(.*\\.jni|pytorch|onnxruntime|util)\\..*"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importUrls(
              Stream.of(Main.class, BadInputException.class)
                  .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                  .toList());

  private static String topLevelName(JavaClass type) {
    return type.getBaseComponentType().getName().replaceFirst("\\$.*", "");
  }

  private static boolean isInJobs(JavaClass type) {
    return topLevelName(type).startsWith(ROOT) && !type.getName().endsWith("package-info");
  }

  private static String slice(JavaClass type) {
    String folder = type.getPackageName();
    return (STABLE_PACKAGES.contains(folder) ? topLevelName(type) : folder)
        .substring(ROOT.length());
  }

  private static int layer(JavaClass type) {
    String slice = slice(type) + ".";
    return IntStream.range(0, LAYERS.size())
        .filter(n -> LAYERS.get(n).stream().anyMatch(name -> slice.startsWith(name + ".")))
        .findFirst()
        .orElseThrow(() -> new AssertionError(type.getName() + " is in no layer"));
  }

  private static Stream<Dependency> dependencies() {
    return CLASSES.stream()
        .filter(ArchitectureTest::isInJobs)
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream());
  }

  @Test
  void noSlicesFormACycle() {
    slices()
        .assignedFrom(
            new SliceAssignment() {
              @Override
              public SliceIdentifier getIdentifierOf(JavaClass type) {
                return isInJobs(type) ? SliceIdentifier.of(slice(type)) : SliceIdentifier.ignore();
              }

              @Override
              public String getDescription() {
                return "stable classes and internal packages";
              }
            })
        .should()
        .beFreeOfCycles()
        .check(CLASSES);
  }

  @Test
  void noLayerUsesOneAboveIt() {
    assertThat(
            dependencies()
                .filter(use -> isInJobs(use.getTargetClass()))
                .filter(use -> layer(use.getTargetClass()) < layer(use.getOriginClass()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  @Test
  void theCommandLineTouchesNoRows() {
    Set<String> rows =
        Set.of(Dataset.class.getName(), PointTable.class.getName(), PairTable.class.getName());
    assertThat(
            dependencies()
                .filter(use -> slice(use.getOriginClass()).equals("cli"))
                .filter(use -> rows.contains(topLevelName(use.getTargetClass())))
                .map(use -> topLevelName(use.getOriginClass()))
                .distinct())
        .isEmpty();
  }

  @Test
  void onlyTheStableClassesArePublicInTheirPackages() {
    assertThat(
            CLASSES.stream()
                .filter(
                    type ->
                        STABLE_PACKAGES.contains(type.getPackageName()) && type.isTopLevelClass())
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder(
            """
      GeodesicEmbedding GeodesicEmbeddingModel
            GeodesicTransformer Geodesics HasMetric HasScaleAndSeed HasVectorColumns LatentEncoder LatentEncoderModel
      ProjectionEstimator ProjectionModel InputOptions PairTable PointTable SkippedRows
      EncodeJob EncodeOptions Pca Autoencoder"""
                .split("\\s+"));
  }

  @Test
  void noClassNameOccursTwiceInTheLibraryAndTheJobs() {
    Map<String, Set<String>> byName =
        CLASSES.stream()
            .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
            .collect(groupingBy(JavaClass::getSimpleName, mapping(JavaClass::getName, toSet())));
    assertThat(byName).containsKeys("Main", "BadInputException");
    assertThat(byName.values()).filteredOn(names -> names.size() > 1).isEmpty();
  }

  /** Spark's own methods would fail under Kryo, or under a small limit on results. */
  @Test
  void objectsMoveOnlyThroughTransfers() {
    Pattern moves =
        Pattern.compile(
            "org\\.apache\\.spark\\.(api\\.java\\.\\w+|rdd\\.\\w+|SparkContext)\\.(broadcast|parallelize\\w*|runJob|collect(AsMap|Async|Partitions)?|toLocalIterator|first|take\\w*|top|min|max|(tree)?([rR]educe|[aA]ggregate)|fold|countByValue|\\w+ByKey\\w*|groupBy|sortBy|partitionBy|repartition\\w*|distinct|cogroup|\\w*[jJ]oin|persist|cache)");
    assertThat(
            CLASSES.stream()
                .filter(type -> isInJobs(type) && !slice(type).equals("internal.cluster"))
                .flatMap(type -> type.getCodeUnitAccessesFromSelf().stream())
                .filter(
                    use ->
                        moves
                            .matcher(use.getTargetOwner().getName() + "." + use.getName())
                            .matches())
                .map(use -> use.getOriginOwner().getSimpleName() + " calls " + use.getName())
                .distinct())
        .as("Use Transfers or Cached. Those listed move only ids and MLlib's vectors.")
        .containsExactlyInAnyOrder(
            "PcaFit calls persist", "RandomPairs calls persist", "RandomPairs calls sortBy");
  }

  @Test
  void eachPrivateClassOfSparkOrDjlHasOneUser() {
    Map<String, Set<String>> users =
        dependencies()
            .filter(use -> PRIVATE_CLASSES.matcher(topLevelName(use.getTargetClass())).matches())
            .collect(
                groupingBy(
                    use -> topLevelName(use.getTargetClass()),
                    mapping(use -> topLevelName(use.getOriginClass()), toSet())));
    assertThat(users)
        .containsKeys("ai.djl.pytorch.jni.JniUtils", "org.apache.spark.sql.catalyst.InternalRow");
    assertThat(users.entrySet()).filteredOn(entry -> entry.getValue().size() > 1).isEmpty();
  }
}
