package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.TableRequest;
import geodesic.spark.internal.jobs.table.TableRun;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.DataDecoder;
import geodesic.spark.internal.models.MetricOptions;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The command {@code augment}. A decoder decodes the samples, even if the metric does not use it.
 */
public record AugmentStep(TableRequest request, AugmentOptions options, boolean withImages) {
  public void run(JobContext context) {
    MetricOptions metric = request.metric();
    String decoderPath = metric.decoder();
    if (withImages && decoderPath == null) {
      throw new BadInputException("--images needs --decoder.");
    }
    TableRun run =
        new TableRun(
            context,
            request.withMetric(metric.withoutUnusedDecoder()),
            "augmented",
            metric.inputs());
    AugmentJob job = new AugmentJob(run.geometry(), run.points(), request.solverOptions(), options);
    run.note("", job.notes());
    Job planned = job.plan();
    if (decoderPath != null) {
      DataDecoder decoder =
          new DataDecoder(
              context.hadoop(),
              decoderPath,
              metric.decoderOutput(),
              metric.decoderShape(),
              run.points().dimension());
      run.note("", decoder.notes());
      planned = job.planDecoded(decoder, withImages && !request.isDryRun(), run.folder());
    }
    Optional<TableStep.Result> made = run.write(planned, "Sampling", "Made", Map::of);
    if (made.isPresent()) {
      run.print(job.redrawn(options.count() - made.get().kept()));
      run.print(job.straight());
    } else if (withImages) {
      run.print(List.of("The images of --images come on top of that."));
    }
  }
}
