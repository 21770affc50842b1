package geodesic.spark.internal.io.output;

import java.util.List;

/**
 * What a job reads without having been given its path, such as a table or a class. An unfinished
 * output is not continued once it has changed.
 *
 * @param name what the user knows it by
 * @param contents any text that changes with it
 * @param paths files and folders that must stay as they are, too
 */
public record Dependency(String name, String contents, List<String> paths) {}
