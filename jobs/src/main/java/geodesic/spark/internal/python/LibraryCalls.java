package geodesic.spark.internal.python;

import com.google.gson.JsonArray;
import geodesic.calculus.Projection;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.embedding.Embedded;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelFormat;
import geodesic.internal.network.Floats;
import geodesic.solver.Geodesic;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.distances.DistanceJob;
import geodesic.spark.internal.jobs.distances.LocalDistances;
import geodesic.spark.internal.jobs.embed.EmbedStep;
import geodesic.spark.internal.jobs.operators.OperatorJobs;
import geodesic.spark.internal.jobs.solve.PathRows;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.jobs.table.TableRun;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.jobs.train.GraphTraining;
import geodesic.spark.internal.models.ModelFolder;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Answers Python's calls on arrays in memory, with no Spark job and no file. The results and the
 * warnings are those of the commands. A request names its model by a key. If that model is not held
 * here, the answer says so, and Python sends it.
 */
final class LibraryCalls {
  /**
   * The JVM is not told when Python frees a model, so the models are kept in an LRU cache of this
   * size.
   */
  private static final int MOST_MODELS = 4;

  /** The rows that one thread takes at a time. */
  private static final int BATCH = 128;

  private final Bridge.Commands commands;
  private final PrintWriter output;

  /** In the order of their last use. */
  private final Map<String, HeldModel> models = new LinkedHashMap<>(MOST_MODELS, 1, true);

  LibraryCalls(Bridge.Commands commands, PrintWriter output) {
    this.commands = commands;
    this.output = output;
  }

  Message answer(Message request) {
    Message answer = new Message();
    String call = request.text("call");
    HeldModel model = models.get(request.text("key"));
    if (call.equals("fit")) {
      fit(request, answer);
    } else if (call.equals("open")) {
      open(request);
    } else if (model == null) {
      answer.fields().addProperty("is_unknown", true);
    } else {
      double[][] first = points(request, 0, model);
      double[][] second = points(request, 1, model);
      switch (call) {
        case "embed" ->
            embed(model.embedding(request.number("size")), Objects.requireNonNull(first), answer);
        case "samples" -> answer.add(Vectors.concatenate(model.samples()));
        case "project" -> project(setup(request, model), Objects.requireNonNull(first), answer);
        case "paths" ->
            paths(
                setup(request, model),
                Objects.requireNonNull(first),
                Objects.requireNonNull(second),
                answer);
        case "neighbours" -> {
          HeldModel.Setup setup = setup(request, model);
          add(setup.toFitted().nearest(first, request.number("count")), setup, answer);
        }
        case "distances" -> {
          HeldModel.Setup setup = setup(request, model);
          double[][] targets = Objects.requireNonNull(second == null ? first : second);
          LocalDistances table = new LocalDistances(setup.geometry(), setup.options(), targets);
          add(table.all(second == null ? null : first), setup, answer);
        }
        default -> throw new IllegalArgumentException("There is no call " + call);
      }
    }
    return answer;
  }

  private static double @Nullable [][] points(Message request, int array, HeldModel model) {
    return array < request.arrays().size() ? request.points(array, model.dimension()) : null;
  }

  private HeldModel.Setup setup(Message request, HeldModel model) {
    List<String> arguments = request.texts("arguments");
    HeldModel.Setup setup =
        model.setup(request.text("metric").equals("diffusion"), arguments, commands::solving);
    if (arguments.stream().anyMatch(one -> one.startsWith("--pull="))
        && !setup.geometry().isSteered()) {
      output.println(TableRun.IDLE_PULL);
    }
    return setup;
  }

  /**
   * Trains a model without a network, and answers with its files. The answer is empty if training
   * needs Spark.
   */
  private void fit(Message request, Message answer) {
    double[][] points = request.points(0, request.number("dimension"));
    ModelFolder.Opened model =
        GraphTraining.inMemory(points, commands.training(request.texts("arguments")));
    if (model != null) {
      hold(request, new HeldModel(model, points));
      answer.arrays().addAll(List.of(model.files().description(), model.files().weights()));
    }
  }

  /** Takes a model's two files, and its fitted points. */
  private void open(Message request) {
    ModelFormat.Stored files =
        new ModelFormat.Stored(request.arrays().get(0), request.arrays().get(1));
    ModelFolder.Opened model =
        new ModelFolder.Opened(files, ModelFormat.read(files, "of this object"), null);
    hold(request, new HeldModel(model, request.points(2, model.dimension())));
  }

  private void hold(Message request, HeldModel model) {
    models.put(request.text("key"), model);
    if (models.size() > MOST_MODELS) {
      models.remove(models.keySet().iterator().next());
    }
  }

  private void embed(DiffusionEmbedding embedding, double[][] points, Message answer) {
    List<Embedded> found =
        inBatches(
            points.length, (from, to) -> embedding.embed(Arrays.copyOfRange(points, from, to)));
    answer.add(found.stream().map(Embedded::vector).toList(), embedding.size());
    warn("vectors", counts(found, Embedded::status), EmbedStep.ADVICE, 0, "");
  }

  private void project(HeldModel.Setup setup, double[][] points, Message answer) {
    List<Projection> found =
        inBatches(
            points.length,
            (from, to) -> setup.calculus().project(Arrays.copyOfRange(points, from, to)));
    answer.add(found.stream().map(one -> Floats.of(one.point())).toList(), points[0].length);
    warn("projections", counts(found, Projection::status), OperatorJobs.PROJECTION_ADVICE, 0, "");
  }

  private void paths(
      HeldModel.Setup setup, double[][] sources, double[][] targets, Message answer) {
    List<Geodesic> found =
        inBatches(
            sources.length,
            (from, to) ->
                setup
                    .solver()
                    .solve(
                        Arrays.copyOfRange(sources, from, to),
                        Arrays.copyOfRange(targets, from, to)));
    List<float[]> nodes =
        found.stream().map(one -> Floats.of(Vectors.concatenate(one.path()))).toList();
    answer.add(nodes, nodes.stream().mapToInt(path -> path.length).max().orElse(0));
    answer.add(found.stream().mapToDouble(Geodesic::length).toArray());
    JsonArray statuses = new JsonArray();
    JsonArray messages = new JsonArray();
    for (Geodesic one : found) {
      statuses.add(one.status().label());
      messages.add(Objects.requireNonNullElse(one.message(), ""));
    }
    answer.fields().add("statuses", statuses);
    answer.fields().add("messages", messages);
    warn(
        "pairs",
        counts(found, Geodesic::status),
        SolveStep.advice(setup.options()),
        found.stream().filter(PathRows::isCoarse).count(),
        SolveStep.COARSE);
  }

  private void add(LocalDistances.Entries entries, HeldModel.Setup setup, Message answer) {
    answer.add(entries.distances);
    answer.add(entries.targets);
    answer.fields().addProperty("cause", entries.cause());
    warn(
        "distances",
        entries::count,
        SolveStep.advice(setup.options()),
        entries.unsure(),
        DistanceJob.ENDED_EARLY);
  }

  private static <T> List<T> inBatches(int count, BiFunction<Integer, Integer, List<T>> work) {
    return IntStream.range(0, (count + BATCH - 1) / BATCH)
        .parallel()
        .mapToObj(batch -> work.apply(batch * BATCH, Math.min(count, (batch + 1) * BATCH)))
        .flatMap(List::stream)
        .toList();
  }

  private static <T> ToLongFunction<Status> counts(List<T> rows, Function<T, Status> statusOf) {
    return status -> rows.stream().filter(row -> statusOf.apply(row) == status).count();
  }

  private void warn(
      String unit,
      ToLongFunction<Status> counts,
      Map<Status, String> advice,
      long remarkable,
      String remark) {
    long total = Arrays.stream(Status.values()).mapToLong(counts).sum();
    for (Status status : Status.values()) {
      TableStep.remarkOn(counts.applyAsLong(status), total, unit, advice.getOrDefault(status, ""))
          .ifPresent(line -> output.println("Warning: " + line));
    }
    TableStep.remarkOn(remarkable, total, unit, remark)
        .ifPresent(line -> output.println("Warning: " + line));
  }
}
