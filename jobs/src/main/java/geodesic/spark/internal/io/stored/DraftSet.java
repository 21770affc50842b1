package geodesic.spark.internal.io.stored;

import geodesic.spark.internal.io.output.Draft;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Files that replace their earlier versions together. The earlier ones are renamed to {@code
 * NAME.old-*} until all new ones are in place. A failure renames them back, and a kill leaves them
 * under those names, so their contents are never lost.
 */
public final class DraftSet implements Closeable {
  private record Member(OutputFile file, Draft draft) {}

  /** The first is the main file. */
  private final List<Member> members = new ArrayList<>();

  private final String backupSuffix = ".old-" + UUID.randomUUID().toString().substring(0, 8);

  /** Starts a file, and returns where its bytes go. Do not close that stream. */
  public OutputStream add(OutputFile file) {
    Draft draft = file.begin();
    members.add(new Member(file, draft));
    return draft.stream();
  }

  /**
   * Makes the files appear. The first one goes first and comes last, so that it never stands beside
   * the files of another set.
   */
  public void commit() throws IOException {
    for (Member member : members) {
      member.draft.stream().flush();
      member.file.requireReplaceable();
    }
    if (members.size() == 1 && members.get(0).file.isReplacedAtomically()) {
      members.get(0).draft.commit();
      return;
    }
    List<Member> mainLast = new ArrayList<>(members);
    Collections.reverse(mainLast);
    List<Member> committed = new ArrayList<>();
    try {
      for (Member member : members) {
        rename(member.file, member.file.path(), backup(member));
      }
      for (Member member : mainLast) {
        member.draft.commit();
        committed.add(member);
      }
    } catch (IOException | RuntimeException failure) {
      rollBack(mainLast, committed, failure);
      throw failure;
    }
    for (Member member : members) {
      member.file.system().delete(backup(member), false);
    }
  }

  private void rollBack(List<Member> mainLast, List<Member> committed, Exception failure)
      throws IOException {
    try {
      for (Member member : mainLast) {
        FileSystem system = member.file.system();
        if (committed.contains(member) || system.exists(backup(member))) {
          system.delete(member.file.path(), false);
          rename(member.file, backup(member), member.file.path());
        }
      }
    } catch (IOException | RuntimeException second) {
      failure.addSuppressed(second);
      throw new IOException(
          "Cannot replace %s: %s. Earlier files that are missing have %s added to their names."
              .formatted(members.get(0).file, failure.getMessage(), backupSuffix),
          failure);
    }
  }

  private Path backup(Member member) {
    // Path.suffix would take a colon in the name for the end of a scheme.
    URI file = member.file.path().toUri();
    return new Path(file.getScheme(), file.getAuthority(), file.getPath() + backupSuffix);
  }

  /** Renames a file, if it exists. */
  private static void rename(OutputFile file, Path from, Path to) throws IOException {
    if (file.system().exists(from) && !file.system().rename(from, to)) {
      throw new IOException("The rename of " + HadoopFiles.display(from) + " was refused");
    }
  }

  /** Discards the drafts that were not committed. */
  @Override
  public void close() throws IOException {
    IOUtils.close(members.stream().map(Member::draft).toArray(Closeable[]::new));
  }
}
