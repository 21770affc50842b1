import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.DocTrees;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePathScanner;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes a jar with the public signatures of a module's stable classes, and none of their code. It
 * leaves out each class and method whose Javadoc marks it as internal, and prints their names.
 *
 * <p>Its arguments are the folder of a built module, the jar, and the stable packages or classes.
 */
final class Baseline {
  private static final String MARK = "Internal: may change";
  private static final int VISIBLE = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED;

  /** A fixed time, so that one release always gives the same jar. */
  private static final LocalDateTime TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private final Path sources;
  private final Path classes;
  private final Map<String, byte[]> entries = new TreeMap<>();

  /** Classes by their simple names, and methods as Class#name/arity. */
  private final Set<String> marked = new HashSet<>();

  private Baseline(Path module) {
    sources = module.resolve("src/main/java");
    classes = module.resolve("target/classes");
  }

  public static void main(String[] args) throws IOException {
    Baseline baseline = new Baseline(Path.of(args[0]));
    List<Path> files = new ArrayList<>();
    for (String name : List.of(args).subList(2, args.length)) {
      files.addAll(baseline.sourcesOf(name.replace('.', '/')));
    }
    baseline.findMarks(files);
    for (Path file : files) {
      String name = baseline.sources.relativize(file).toString().replace('\\', '/');
      baseline.addIfStable(name.substring(0, name.length() - ".java".length()));
    }
    baseline.write(Path.of(args[1]));
  }

  private List<Path> sourcesOf(String name) throws IOException {
    if (Files.isRegularFile(sources.resolve(name + ".java"))) {
      return List.of(sources.resolve(name + ".java"));
    }
    try (Stream<Path> files = Files.list(sources.resolve(name))) {
      return files
          .filter(file -> file.toString().endsWith(".java") && !file.endsWith("package-info.java"))
          .sorted()
          .toList();
    }
  }

  private void findMarks(List<Path> files) throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    var units =
        javac
            .getStandardFileManager(null, null, StandardCharsets.UTF_8)
            .getJavaFileObjectsFromPaths(files);
    JavacTask task = (JavacTask) javac.getTask(null, null, null, null, null, units);
    DocTrees trees = DocTrees.instance(task);
    var scanner =
        new TreePathScanner<Void, String>() {
          @Override
          public Void visitClass(ClassTree type, String outer) {
            String name = outer + type.getSimpleName();
            note(name);
            for (Tree member : type.getMembers()) {
              scan(member, member instanceof ClassTree ? name + "$" : name + "#");
            }
            return null;
          }

          @Override
          public Void visitMethod(MethodTree method, String owner) {
            note(owner + method.getName() + "/" + method.getParameters().size());
            return null;
          }

          private void note(String name) {
            String comment = trees.getDocComment(getCurrentPath());
            if (comment != null && comment.replaceAll("\\s+", " ").contains(MARK)) {
              marked.add(name);
              System.out.println("internal: " + name);
            }
          }
        };
    task.parse().forEach(unit -> scanner.scan(unit, ""));
  }

  private void addIfStable(String name) throws IOException {
    if ((read(name).getAccess() & Opcodes.ACC_PUBLIC) != 0 && !marked.contains(simple(name))) {
      add(name);
    }
  }

  /** Adds a class with its public nested classes, and with the supertypes that it inherits from. */
  private void add(String name) throws IOException {
    if (entries.containsKey(name) || !Files.exists(classes.resolve(name + ".class"))) {
      return;
    }
    ClassReader reader = read(name);
    ClassWriter writer = new ClassWriter(0);
    Signatures signatures = new Signatures(name, writer);
    reader.accept(signatures, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
    entries.put(name, writer.toByteArray());
    add(reader.getSuperName());
    for (String supertype : reader.getInterfaces()) {
      add(supertype);
    }
    for (String nested : signatures.nested) {
      addIfStable(nested);
    }
  }

  private ClassReader read(String name) throws IOException {
    return new ClassReader(Files.readAllBytes(classes.resolve(name + ".class")));
  }

  private static String simple(String name) {
    return name.substring(name.lastIndexOf('/') + 1);
  }

  private void write(Path jar) throws IOException {
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        ZipEntry file = new ZipEntry(entry.getKey() + ".class");
        file.setTimeLocal(TIME);
        out.putNextEntry(file);
        out.write(entry.getValue());
      }
    }
    System.out.println(jar + " has " + entries.size() + " classes.");
  }

  /** Passes on what a user of a class can see. */
  private final class Signatures extends ClassVisitor {
    private final String owner;
    private final List<String> nested = new ArrayList<>();

    Signatures(String owner, ClassWriter writer) {
      super(Opcodes.ASM9, writer);
      this.owner = owner;
    }

    @Override
    public void visitInnerClass(String name, String outer, String inner, int access) {
      if ((access & VISIBLE) != 0) {
        super.visitInnerClass(name, outer, inner, access);
        if (owner.equals(outer)) {
          nested.add(name);
        }
      }
    }

    @Override
    public FieldVisitor visitField(
        int access, String name, String descriptor, String signature, Object value) {
      return (access & VISIBLE) == 0 && !name.equals("serialVersionUID")
          ? null
          : super.visitField(access, name, descriptor, signature, value);
    }

    @Override
    public MethodVisitor visitMethod(
        int access, String name, String descriptor, String signature, String[] exceptions) {
      String key = simple(owner) + "#" + name + "/" + Type.getArgumentCount(descriptor);
      return (access & VISIBLE) == 0 || marked.contains(key)
          ? null
          : super.visitMethod(access, name, descriptor, signature, exceptions);
    }
  }
}
