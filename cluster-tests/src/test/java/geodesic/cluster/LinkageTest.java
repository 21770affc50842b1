package geodesic.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;

/** The job jar is compiled against the newest Spark, and must link against each. */
class LinkageTest {
  @ParameterizedTest
  @ValueSource(strings = {"3.5", "4.0", "4.3"})
  void everyClassAndMemberThatWeUseIsThere(String version) throws IOException {
    assertThat(faults(Built.spark(version))).isEmpty();
  }

  @Test
  void aMissingLibraryIsNoticed() throws IOException {
    List<Path> jars = new ArrayList<>(Built.spark("3.5"));
    jars.removeIf(jar -> jar.getFileName().toString().startsWith("parquet-hadoop"));
    assertThat(faults(jars)).anyMatch(fault -> fault.contains("parquet"));
  }

  @Test
  void theJarHoldsNothingThatASparkCouldHaveToo() throws IOException {
    try (ZipFile jar = new ZipFile(Built.JOB_JAR.toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
          .contains("geodesic/solver/GeodesicSolver.class", "geodesic/spark/cli/Main.class")
          .allMatch(name -> name.matches("(geodesic|ai/djl|ai/onnxruntime|com/sun/jna)/.*"));
    }
  }

  /** Any other way would skip the settings that keep DJL offline, and the lock on its natives. */
  @Test
  void onlyEnginesStartsAnEngine() throws IOException {
    String starts = "ai/djl/.*(Engine\\.get(Engine|Instance)|(Model|NDManager)\\.new(Ins|Base).*)";
    assertThat(ourClasses())
        .filteredOn(
            code ->
                Linker.references(code).stream()
                    .anyMatch(used -> (used.getOwner() + "." + used.getName()).matches(starts)))
        .extracting(ClassReader::getClassName)
        .containsExactly("geodesic/spark/internal/djl/Engines");
  }

  private static List<String> faults(List<Path> spark) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path jar : spark) {
      urls.add(jar.toUri().toURL());
    }
    urls.add(Built.JOB_JAR.toUri().toURL());
    ClassLoader java = ClassLoader.getPlatformClassLoader();
    try (URLClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new), java)) {
      return ourClasses().stream().flatMap(code -> Linker.faults(code, loader).stream()).toList();
    }
  }

  private static List<ClassReader> ourClasses() throws IOException {
    List<ClassReader> classes = new ArrayList<>();
    try (ZipFile jar = new ZipFile(Built.JOB_JAR.toFile())) {
      for (ZipEntry entry : jar.stream().toList()) {
        if (entry.getName().matches("geodesic/(?!shaded/).*\\.class")) {
          classes.add(new ClassReader(jar.getInputStream(entry)));
        }
      }
    }
    return classes;
  }
}
