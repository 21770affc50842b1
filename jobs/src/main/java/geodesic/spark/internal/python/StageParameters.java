package geodesic.spark.internal.python;

import geodesic.spark.ml.GeodesicEmbedding;
import geodesic.spark.ml.GeodesicEmbeddingModel;
import geodesic.spark.ml.GeodesicTransformer;
import geodesic.spark.ml.LatentEncoder;
import geodesic.spark.ml.LatentEncoderModel;
import geodesic.spark.ml.ProjectionEstimator;
import geodesic.spark.ml.ProjectionModel;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/**
 * Lists the parameters of all stages, whatever its input. A client of Spark Connect cannot look at
 * Java's classes, and a transformer is the one kind of code that it can ask the server to run.
 */
public final class StageParameters extends Transformer {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public StageParameters() {
    this(Identifiable.randomUID("StageParameters"));
  }

  public StageParameters(String uid) {
    this.uid = uid;
  }

  /** A default is JSON, or null if there is none. */
  @Override
  public StructType transformSchema(StructType schema) {
    return StructType.fromDDL("stage string, name string, kind string, doc string, preset string");
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    List<Row> rows = new ArrayList<>();
    for (Params stage :
        List.<Params>of(
            new LatentEncoder(),
            new LatentEncoderModel(),
            new ProjectionEstimator(),
            new ProjectionModel(),
            new GeodesicEmbedding(),
            new GeodesicEmbeddingModel(),
            new GeodesicTransformer())) {
      for (Param<?> each : stage.params()) {
        Param<Object> param = stage.getParam(each.name());
        rows.add(
            RowFactory.create(
                stage.getClass().getSimpleName(),
                param.name(),
                param.getClass().getSimpleName(),
                param.doc(),
                stage.hasDefault(param) ? param.jsonEncode(stage.getDefault(param).get()) : null));
      }
    }
    return data.sparkSession().createDataFrame(rows, transformSchema(data.schema()));
  }

  @Override
  public StageParameters copy(ParamMap extra) {
    return new StageParameters(uid);
  }

  @Override
  public String uid() {
    return uid;
  }
}
