package geodesic.spark.internal.io.image;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.ColumnPicker;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Origin;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Plan;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.ValueType;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Plans the reading of PNG and JPEG files: one row each, labelled by the folder that it is in. */
public final class ImageInput {

  private ImageInput() {}

  public static Plan plan(Workers workers, Listing listing, Role role, InputOptions options) {
    if (role.isPairs()) {
      throw new BadInputException(
          listing.path() + " holds images. Pairs need a table with source and target.");
    }
    List<InputFile> files = listing.files();
    boolean numbered = files.stream().allMatch(file -> Numbers.isCanonical(label(file)));
    List<Plan.Field> fields =
        List.of(
            new Plan.Field("id", ValueType.LONG),
            new Plan.Field("z", role.keepsImageFiles() ? ValueType.BYTES : ValueType.VECTOR),
            new Plan.Field("label", numbered ? ValueType.LONG : ValueType.TEXT),
            new Plan.Field("file", ValueType.TEXT));
    ColumnPicker.requireNoChoice(listing, fields, options, false, false);

    // Decoding a byte takes some four times as long as parsing one.
    long cost = 4 * listing.bytes() + files.size() * Workers.OPEN_BYTES;
    int step =
        (int)
            Math.max(1, Math.min(files.size(), files.size() * workers.partBytes(cost) / cost + 1));
    List<List<InputFile>> runs = new ArrayList<>();
    for (int from = 0; from < files.size(); from += step) {
      runs.add(List.copyOf(files.subList(from, Math.min(files.size(), from + step))));
    }
    ImageSurvey survey = new ImageSurvey(role, options);
    workers
        .map(runs, cost, (storage, run) -> survey(storage, run, role, options))
        .forEach(survey::add);
    List<Integer> shape = survey.shape(listing.path());

    List<Part> parts = new ArrayList<>();
    for (List<InputFile> run : runs) {
      parts.add(
          new Images(
              run,
              (long) parts.size() * step,
              survey,
              shape.isEmpty() && survey.count() < files.size(),
              numbered));
    }
    List<String> notes = new ArrayList<>();
    notes.add(
        "Each image is a row. Ids: the position by file name, from 0. Labels: the folder's name.");
    notes.addAll(survey.notes());
    return new Plan(
        fields,
        parts,
        shape,
        survey.count(),
        files.size() - survey.count(),
        cost,
        true,
        Origin.NUMBERED,
        notes);
  }

  private static ImageSurvey survey(
      Storage storage, List<InputFile> run, Role role, InputOptions options) {
    ImageSurvey survey = new ImageSurvey(role, options);
    for (int i = 0; i < run.size() && !survey.hasTwoSizes(); i++) {
      try {
        survey.add(Picture.decode(Picture.bytes(storage, run.get(i))), run.get(i).shown());
      } catch (Picture.Undecodable e) {
        if (!options.skipBadRows()) {
          throw bad(run.get(i), e).refusal();
        }
      }
    }
    return survey;
  }

  private static Entry.Bad bad(InputFile file, Picture.Undecodable cause) {
    return new Entry.Bad(file.shown(), "", 0, Wording.firstLine(cause), "");
  }

  private static String label(InputFile file) {
    return new Path(file.path()).getParent().getName();
  }

  /** Files that stay undecoded are decoded only to find the bad ones, if the survey met any. */
  private record Images(
      List<InputFile> files, long firstId, ImageSurvey survey, boolean verify, boolean numbered)
      implements Part {
    @Override
    public Cursor open(Storage storage) {
      return new Cursor() {
        private int done;

        @Override
        public @Nullable Entry next() {
          if (done == files.size()) {
            return null;
          }
          long id = firstId + done;
          InputFile file = files.get(done++);
          try {
            byte[] bytes = Picture.bytes(storage, file);
            if (verify) {
              Picture.decode(bytes);
            }
            Object label = numbered ? Long.valueOf(label(file)) : label(file);
            return new Entry.Values(new Object[] {id, survey.value(bytes), label, file.name()});
          } catch (Picture.Undecodable e) {
            return bad(file, e);
          }
        }

        @Override
        public void close() {}
      };
    }
  }
}
