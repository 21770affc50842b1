package geodesic.cluster;

import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * HDFS and YARN with one node each, on loopback. It runs as a process of its own until it is
 * killed.
 */
public final class MiniHadoop {
  static final String READY = "HDFS and YARN are up";

  /** What a client must know. */
  private static final List<String> ADDRESSES =
      List.of(
          "fs.defaultFS",
          "dfs.replication",
          YarnConfiguration.RM_ADDRESS,
          YarnConfiguration.RM_SCHEDULER_ADDRESS,
          YarnConfiguration.RM_WEBAPP_ADDRESS);

  private static final Map<String, String> SETTINGS =
      Map.ofEntries(
          Map.entry("yarn.resourcemanager.bind-host", Child.LOOPBACK),
          Map.entry("yarn.nodemanager.bind-host", Child.LOOPBACK),
          // The minicluster's jar has no capacity-scheduler.xml.
          Map.entry("yarn.scheduler.capacity.root.queues", "default"),
          Map.entry("yarn.scheduler.capacity.root.default.capacity", "100"),
          Map.entry("yarn.scheduler.capacity.maximum-am-resource-percent", "1"),
          Map.entry("yarn.minicluster.yarn.nodemanager.resource.memory-mb", "8192"),
          Map.entry("yarn.nodemanager.disk-health-checker.enable", "false"),
          Map.entry("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "100"),
          // Containers get the environment that keeps every test's process offline and quick.
          Map.entry(
              "yarn.nodemanager.env-whitelist", "PATH," + String.join(",", Child.ALWAYS.keySet())));

  private MiniHadoop() {}

  /**
   * Keeps its data in the working folder, and writes the settings for clients to the file that is
   * named.
   */
  public static void main(String[] file) throws Exception {
    Configuration settings = new YarnConfiguration();
    SETTINGS.forEach(settings::set);
    MiniDFSCluster hdfs =
        new MiniDFSCluster.Builder(settings, new File("hdfs").getAbsoluteFile()).build();
    hdfs.waitActive();
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(settings);
    yarn.start();

    Configuration client = new Configuration(false);
    ADDRESSES.forEach(name -> client.set(name, yarn.getConfig().get(name)));
    try (OutputStream out = Files.newOutputStream(Path.of(file[0]))) {
      client.writeXml(out);
    }
    System.out.println(READY);
    // The input ends when the test's JVM does.
    System.in.readAllBytes();
  }
}
