package geodesic.spark.input;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Plans the reading of PNG and JPEG files: one row each, labelled by the folder that it is in. */
final class ImageInput {
  static final String SCALED = "Pixels are scaled to 0..1. --raw-pixels keeps 0..255.";

  private ImageInput() {}

  /** What a run of images has: for each size, the first image with it and how many there are. */
  private record Findings(
      Map<List<Integer>, String> examples, Map<List<Integer>, Long> counts, boolean colour)
      implements Serializable {}

  static Plan plan(Workers workers, Listing listing, Role role, InputOptions options) {
    if (role == Role.PAIRS) {
      throw new BadInputException(
          listing.path() + " holds images. Pairs need a table with source and target.");
    }
    List<InputFile> files = listing.files();
    boolean numbered = files.stream().allMatch(file -> Numbers.isCanonical(label(file)));
    List<Plan.Field> fields =
        List.of(
            new Plan.Field("id", ValueType.LONG),
            new Plan.Field("z", ValueType.VECTOR),
            new Plan.Field("label", numbered ? ValueType.LONG : ValueType.TEXT),
            new Plan.Field("file", ValueType.TEXT));
    ArrayInput.requireNoColumns(listing, fields, options);

    // Decoding a byte takes some four times as long as parsing one.
    long cost = 4 * listing.bytes() + files.size() * Workers.OPEN_BYTES;
    int step =
        (int)
            Math.max(1, Math.min(files.size(), files.size() * workers.partBytes(cost) / cost + 1));
    List<List<InputFile>> runs = new ArrayList<>();
    for (int from = 0; from < files.size(); from += step) {
      runs.add(List.copyOf(files.subList(from, Math.min(files.size(), from + step))));
    }
    List<Findings> findings =
        workers.map(runs, cost, (storage, run) -> survey(storage, run, options));
    Map<List<Integer>, Long> counts = new LinkedHashMap<>();
    Map<List<Integer>, String> examples = new LinkedHashMap<>();
    for (Findings found : findings) {
      found.counts().forEach((size, count) -> counts.merge(size, count, Long::sum));
      found.examples().forEach(examples::putIfAbsent);
    }
    requireOneSize(examples, options);
    long rows = counts.values().stream().mapToLong(Long::longValue).sum();
    List<Integer> size =
        options.imageSize().isEmpty()
            ? counts.keySet().stream().findFirst().orElse(List.of(1, 1))
            : options.imageSize();
    int channels =
        Objects.requireNonNullElse(
            options.imageChannels(), findings.stream().anyMatch(Findings::colour) ? 3 : 1);
    List<Integer> shape = channels == 1 ? size : List.of(channels, size.get(0), size.get(1));
    requireWithinLimit(listing.path(), shape);

    List<Part> parts = new ArrayList<>();
    for (List<InputFile> run : runs) {
      long firstId = (long) parts.size() * step;
      parts.add(new Images(run, firstId, channels, size, options.rawPixels() ? 255 : 1, numbered));
    }
    List<String> notes = new ArrayList<>();
    notes.add(
        "Coordinates: %2$sx%3$s pixels, %1$s. Ids: the position by file name, from 0. Labels: the folder's name."
            .formatted(
                channels == 1 ? "grey" : "RGB (--image-channels 1 makes them grey)",
                size.get(1),
                size.get(0)));
    if (!options.rawPixels()) {
      notes.add(SCALED);
    }
    return new Plan(fields, parts, shape, rows, files.size() - rows, cost, true, notes);
  }

  private static Findings survey(Storage storage, List<InputFile> run, InputOptions options) {
    Map<List<Integer>, String> examples = new LinkedHashMap<>();
    Map<List<Integer>, Long> counts = new LinkedHashMap<>();
    boolean colour = false;
    for (InputFile file : run) {
      try {
        Picture picture = Picture.read(storage, file);
        List<Integer> size =
            options.imageSize().isEmpty()
                ? List.of(picture.height(), picture.width())
                : options.imageSize();
        requireWithinLimit(file.shown(), size);
        examples.putIfAbsent(size, file.shown());
        requireOneSize(examples, options);
        counts.merge(size, 1L, Long::sum);
        colour |= !picture.isGrey();
      } catch (Picture.Undecodable e) {
        if (!options.skipBadRows()) {
          throw bad(file, e).refusal();
        }
      }
    }
    return new Findings(examples, counts, colour);
  }

  private static void requireWithinLimit(String where, List<Integer> shape) {
    Limits.dimension(shape, where, "Shrink the images with --image-size, such as 224x224.");
  }

  private static void requireOneSize(Map<List<Integer>, String> examples, InputOptions options) {
    if (examples.size() > 1 && options.imageSize().isEmpty()) {
      throw new BadInputException(
          examples.entrySet().stream()
              .limit(2)
              .map(one -> one.getValue() + " is " + one.getKey().get(1) + "x" + one.getKey().get(0))
              .collect(
                  Collectors.joining(
                      ", but ", "", ". Bring the images to one size with --image-size WxH.")));
    }
  }

  private static Entry.Bad bad(InputFile file, Picture.Undecodable cause) {
    return new Entry.Bad(file.shown(), "", 0, Wording.firstLine(cause), "");
  }

  private static String label(InputFile file) {
    return new Path(file.path()).getParent().getName();
  }

  private record Images(
      List<InputFile> files,
      long firstId,
      int channels,
      List<Integer> size,
      double top,
      boolean numbered)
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
            double[] pixels =
                Picture.read(storage, file).pixels(channels, size.get(0), size.get(1), top);
            Object label = numbered ? Long.valueOf(label(file)) : label(file);
            return new Entry.Values(new Object[] {id, pixels, label, file.name()});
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
