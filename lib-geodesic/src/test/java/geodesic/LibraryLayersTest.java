package geodesic;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * Holds the library to the layout of docs/architecture.md. A stable package has both entry points
 * and value types, so each stable class is a part of its own, as is each internal package.
 */
class LibraryLayersTest {
  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .importUrl(Metric.class.getProtectionDomain().getCodeSource().getLocation())
          .that(
              describe(
                  "are no package-info", type -> !type.getSimpleName().equals("package-info")));

  /** From the top down. A part may use its own layer and those below. */
  private static final List<Set<String>> LAYERS =
      List.of(
          Set.of("DiffusionEmbedding", "internal.labels"),
          Set.of("internal.embedding"),
          Set.of("Calculus"),
          Set.of("internal.operators"),
          Set.of("GeodesicSolver", "Geodesic"),
          Set.of("internal.solve.projected", "internal.shells"),
          Set.of("ManifoldModel"),
          Set.of("internal.solve"),
          Set.of("internal.solve.pipeline", "internal.solve.legacy"),
          Set.of(
              "internal.solve.rough",
              "internal.solve.lagrangian",
              "internal.solve.patches",
              "internal.solve.paper"),
          Set.of("internal.path", "SolverOptions"),
          Set.of("internal.model", "internal.graph"),
          Set.of("internal.energy", "internal.metric", "internal.tangent", "internal.failure"),
          Set.of(
              "Manifold",
              "DistanceFunction",
              "Sphere",
              "Torus",
              "Metric",
              "Decoder",
              "Algorithm",
              "Constraint",
              "Status",
              "Embedded",
              "Shot",
              "Logarithm",
              "Transport",
              "Mean",
              "Projection"),
          Set.of(
              "internal.linalg",
              "internal.neighbours",
              "internal.network",
              "internal.format",
              "BadInputException"));

  /** The one exception: the static factories of {@link Metric} must name its implementations. */
  private static final DescribedPredicate<JavaClass> METRIC =
      JavaClass.Predicates.equivalentTo(Metric.class);

  private static final DescribedPredicate<JavaClass> ITS_IMPLEMENTATIONS =
      JavaClass.Predicates.implement(Metric.class);

  @Test
  void noPartsDependOnEachOtherInACircle() {
    SliceAssignment parts =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            return isOurs(type) ? SliceIdentifier.of(partOf(type)) : SliceIdentifier.ignore();
          }

          @Override
          public String getDescription() {
            return "stable classes and internal packages";
          }
        };
    slices()
        .assignedFrom(parts)
        .should()
        .beFreeOfCycles()
        .ignoreDependency(METRIC, ITS_IMPLEMENTATIONS)
        .check(LIBRARY);
  }

  @Test
  void noPartUsesALayerAboveItsOwn() {
    List<String> upwards = new ArrayList<>();
    for (JavaClass type : LIBRARY) {
      int layer = layerOf(type);
      for (Dependency use : type.getDirectDependenciesFromSelf()) {
        JavaClass used = use.getTargetClass().getBaseComponentType();
        boolean isFactory = METRIC.test(type) && ITS_IMPLEMENTATIONS.test(used);
        if (isOurs(used) && layerOf(used) < layer && !isFactory) {
          upwards.add(use.getDescription());
        }
      }
    }
    assertThat(upwards).as("uses of a higher layer").isEmpty();
  }

  @Test
  void theStablePackagesHoldOnlyTheApi() {
    classes()
        .that()
        .resideOutsideOfPackage("geodesic.internal..")
        .and()
        .areTopLevelClasses()
        .should()
        .bePublic()
        .check(LIBRARY);
  }

  private static boolean isOurs(JavaClass type) {
    return type.getName().startsWith("geodesic.");
  }

  private static String partOf(JavaClass type) {
    String inLibrary = type.getName().substring("geodesic.".length());
    return inLibrary.startsWith("internal.")
        ? inLibrary.substring(0, inLibrary.lastIndexOf('.'))
        : inLibrary.replaceAll(".*\\.|\\$.*", "");
  }

  private static int layerOf(JavaClass type) {
    for (int layer = 0; layer < LAYERS.size(); layer++) {
      if (LAYERS.get(layer).contains(partOf(type))) {
        return layer;
      }
    }
    throw new AssertionError(
        partOf(type) + " has no layer. Give it one here and in docs/architecture.md.");
  }
}
