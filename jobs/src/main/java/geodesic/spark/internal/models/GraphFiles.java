package geodesic.spark.internal.models;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import geodesic.BadInputException;
import geodesic.internal.format.Safetensors;
import geodesic.internal.format.Tensor;
import geodesic.internal.graph.Graph;
import geodesic.internal.graph.LinkTable;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.graph.PointLinks;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * The graph of all points as files in a model's folder, each with a range of the vertices. They are
 * read only by the jobs that need them, and are no part of the model's broadcast. See
 * docs/formats.md.
 *
 * @param reader gives a file's bytes by its path within the folder
 */
public record GraphFiles(Listing listing, Function<String, byte[]> reader) {
  private static final String KEY = "graph";
  private static final int VERSION = 1;
  private static final int POINTS_PER_FILE = 1 << 18;
  private static final Gson GSON = new GsonBuilder().setPrettyPrinting().create();

  /**
   * What the model's description says of them.
   *
   * @param links counted once from each end
   * @param sha256 of each file
   */
  public record Listing(int version, int points, int links, List<String> sha256) {
    /** A model's description with this listing. */
    public byte[] addTo(byte[] description) {
      JsonObject json = parse(description);
      json.add(KEY, GSON.toJsonTree(this));
      return (GSON.toJson(json) + "\n").getBytes(UTF_8);
    }
  }

  /** The files that a model's description lists; null if it lists none. */
  public static @Nullable GraphFiles of(byte[] description, Function<String, byte[]> reader) {
    Listing listing = GSON.fromJson(parse(description).get(KEY), Listing.class);
    return listing == null ? null : new GraphFiles(listing, reader);
  }

  private static JsonObject parse(byte[] description) {
    return GSON.fromJson(new String(description, UTF_8), JsonObject.class);
  }

  /** Writes a graph one file at a time, and lists the files. */
  public static Listing write(PointGraph graph, BiConsumer<String, byte[]> writer) {
    PointLinks points = graph.points();
    List<String> checksums = new ArrayList<>();
    for (int from = 0; from < points.size(); from += POINTS_PER_FILE) {
      byte[] bytes = bytes(graph, from, Math.min(points.size(), from + POINTS_PER_FILE));
      writer.accept(name(checksums.size()), bytes);
      checksums.add(DigestUtils.sha256Hex(bytes));
    }
    return new Listing(VERSION, points.size(), graph.costs().length, checksums);
  }

  private static byte[] bytes(PointGraph graph, int from, int to) {
    LinkTable links = graph.points().links();
    int first = links.graph().starts()[from];
    int end = links.graph().starts()[to];
    Map<String, Tensor> tensors = new LinkedHashMap<>();
    tensors.put("keys", Tensor.of(Arrays.copyOfRange(graph.points().keys(), from, to), to - from));
    tensors.put(
        "ends", Tensor.of(Arrays.copyOfRange(links.graph().starts(), from + 1, to + 1), to - from));
    tensors.put("spacings", Tensor.of(Arrays.copyOfRange(links.spacings(), from, to), to - from));
    tensors.put(
        "pieces", Tensor.of(Arrays.copyOfRange(graph.points().pieces(), from, to), to - from));
    tensors.put(
        "targets", Tensor.of(Arrays.copyOfRange(links.graph().targets(), first, end), end - first));
    tensors.put("lengths", Tensor.of(Arrays.copyOfRange(links.lengths(), first, end), end - first));
    tensors.put("costs", Tensor.of(Arrays.copyOfRange(graph.costs(), first, end), end - first));
    return Safetensors.write(tensors);
  }

  private static String name(int file) {
    return String.format(Locale.ROOT, "graph/part-%05d.safetensors", file);
  }

  /** Passes each file's path and checked bytes to an action. */
  public void forEach(BiConsumer<String, byte[]> action) {
    if (listing.version > VERSION) {
      throw new BadInputException(
          "The model's graph has format version %d, and this release reads up to %d. Upgrade geodesic."
              .formatted(listing.version, VERSION));
    }
    IntStream.range(0, listing.sha256.size())
        .forEach(
            file -> {
              byte[] bytes = reader.apply(name(file));
              if (!DigestUtils.sha256Hex(bytes).equals(listing.sha256.get(file))) {
                throw new BadInputException(
                    "The model is damaged: " + name(file) + " is cut short or altered.");
              }
              action.accept(name(file), bytes);
            });
  }

  /**
   * Reads the graph.
   *
   * @throws BadInputException if a file is missing, damaged or of a newer format
   */
  public PointGraph read() {
    LinkTable links =
        new LinkTable(
            new Graph(new int[listing.points + 1], new int[listing.links]),
            new float[listing.links],
            new float[listing.points]);
    PointGraph graph =
        new PointGraph(
            new PointLinks(new long[listing.points], links, new int[listing.points]),
            new float[listing.links]);
    int[] filled = {0};
    forEach((name, bytes) -> filled[0] = fill(graph, filled[0], Safetensors.read(bytes, name)));
    if (filled[0] != listing.points || links.graph().starts()[listing.points] != listing.links) {
      throw new BadInputException(
          "The model is damaged: its list of the graph's files is altered.");
    }
    return graph;
  }

  /** Copies one file's vertices to their places from some vertex on, and returns where they end. */
  private static int fill(PointGraph graph, int from, Map<String, Tensor> tensors) {
    Function<String, ByteBuffer> bytes = name -> Objects.requireNonNull(tensors.get(name)).bytes();
    LinkTable links = graph.points().links();
    int count = bytes.apply("keys").remaining() / Long.BYTES;
    bytes.apply("keys").asLongBuffer().get(graph.points().keys(), from, count);
    bytes.apply("ends").asIntBuffer().get(links.graph().starts(), from + 1, count);
    bytes.apply("spacings").asFloatBuffer().get(links.spacings(), from, count);
    bytes.apply("pieces").asIntBuffer().get(graph.points().pieces(), from, count);
    int first = links.graph().starts()[from];
    int linkCount = links.graph().starts()[from + count] - first;
    bytes.apply("targets").asIntBuffer().get(links.graph().targets(), first, linkCount);
    bytes.apply("lengths").asFloatBuffer().get(links.lengths(), first, linkCount);
    bytes.apply("costs").asFloatBuffer().get(graph.costs(), first, linkCount);
    return from + count;
  }
}
