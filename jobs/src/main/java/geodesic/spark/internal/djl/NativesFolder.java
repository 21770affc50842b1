package geodesic.spark.internal.djl;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;

/**
 * A folder for PyTorch's natives, locked against the other JVMs of the host.
 *
 * <p>DJL unpacks the natives once for all of them, and first deletes what it takes for a partial
 * copy, which may be the copy that another JVM has just finished.
 */
record NativesFolder(Path path, FileChannel lock) implements AutoCloseable {
  /** Takes this folder, and waits while another JVM has it. */
  static NativesFolder at(Path path) throws IOException {
    Path engine = Files.createDirectories(path.resolve("pytorch"));
    FileChannel lock = FileChannel.open(engine.resolve("geodesic.lock"), CREATE, WRITE);
    try {
      lock.lock();
    } catch (IOException e) {
      lock.close();
      throw e;
    }
    return new NativesFolder(path, lock);
  }

  /** Takes DJL's folder in the home or, as containers seldom have one, a temporary one. */
  static NativesFolder choose(Path home, Path temporary) throws IOException {
    try {
      // A user without a name has the home "?".
      if (home.isAbsolute() && Files.isDirectory(home)) {
        return at(home.resolve(".djl.ai"));
      }
    } catch (IOException readOnlyOrWithoutLocks) {
      return at(ownFolderIn(temporary));
    }
    return at(ownFolderIn(temporary));
  }

  /** Code is loaded from it, so a folder that another user has put there will not do. */
  private static Path ownFolderIn(Path temporary) throws IOException {
    Path fresh = Files.createTempDirectory(temporary, "geodesic-natives");
    UserPrincipal user = Files.getOwner(fresh);
    Path shared = temporary.resolve("geodesic-natives-" + user.getName());
    try {
      Files.createDirectory(
          shared, PosixFilePermissions.asFileAttribute(Files.getPosixFilePermissions(fresh)));
    } catch (FileAlreadyExistsException e) {
      if (!Files.isDirectory(shared, NOFOLLOW_LINKS)
          || !Files.getOwner(shared, NOFOLLOW_LINKS).equals(user)) {
        return fresh;
      }
    }
    Files.delete(fresh);
    return shared;
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
