package geodesic.spark.internal.io.reader;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.FileOrders;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Table;
import geodesic.spark.internal.io.TableName;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.catalog.CatalogRows;
import geodesic.spark.internal.io.dataframe.DataFrameInput;
import geodesic.spark.internal.io.parquet.ParquetFiles;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** Opens an input in any format, and checks its rows. */
public final class TableReader {
  private TableReader() {}

  /** Opens files, or a table of the catalog. */
  public static Table open(
      SparkSession spark, Workers workers, String path, Role role, InputOptions options) {
    if (!TableName.isTable(path)) {
      return openFiles(spark, workers, path, role, options);
    }
    if (options.labels() != null) {
      throw new BadInputException(
          "--labels is for arrays, but %s is a table. Name its column of labels with --label-column."
              .formatted(path));
    }
    Table table =
        DataFrameInput.open(new CatalogRows(spark, path), workers.storage(), role, options);
    return checked(table, path, role, List.of());
  }

  private static Table openFiles(
      SparkSession spark, Workers workers, String path, Role role, InputOptions options) {
    Listing listing =
        FileOrders.sorted(Listing.of(workers.storage(), path, options.format()), options);
    boolean named = EnumSet.of(Format.CSV, Format.JSONL, Format.PARQUET).contains(listing.format());
    if (options.labels() != null && (named || listing.format() == Format.IMAGES)) {
      throw new BadInputException(
          "--labels is for arrays, but %s is read as %s. Name its column of labels with --label-column."
              .formatted(path, listing.format()));
    }
    if (role.textColumn() != null && !named) {
      throw new BadInputException(
          "%s is read as %s, which holds no text. Give CSV, JSON Lines, Parquet or one text a line."
              .formatted(path, listing.format()));
    }
    Table table =
        listing.format() == Format.PARQUET
            ? DataFrameInput.open(
                new ParquetFiles(spark, workers, listing), workers.storage(), role, options)
            : PlannedRows.open(spark, workers, listing, role, options);
    List<String> notes = new ArrayList<>(listing.notes());
    notes.addAll(FileOrders.warnings(listing, options, table.origin()));
    return checked(table, path, role, notes);
  }

  private static Table checked(Table table, String path, Role role, List<String> firstNotes) {
    long skipped = table.skipped().count();
    if (table.count() == 0 && (!role.isPairs() || skipped > 0)) {
      throw new BadInputException(
          skipped == 0
              ? path + " has no rows."
              : path + " has only bad rows. Run without --skip-bad-rows to see why.");
    }
    List<String> notes = new ArrayList<>(firstNotes);
    notes.addAll(table.notes());
    if (skipped > 0) {
      notes.add("Set aside " + Wording.count(skipped, "bad row") + " of " + path + ".");
    }
    return new Table(
        table.rows(),
        table.shape(),
        table.count(),
        table.bytes(),
        table.origin(),
        List.copyOf(notes),
        table.skipped(),
        table.idCheck());
  }
}
