package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Numbers.Cell;
import dev.soar.files.internal.RatingsFile.Entry;
import dev.soar.files.internal.Sheet.Line;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A grid of ratings: a row for each arm and a column for each source, or the other way round. */
final class WideLayout {
  private final Sheet sheet;
  private final ReadOptions options;
  private final Line header;

  private WideLayout(Sheet sheet, ReadOptions options) {
    this.sheet = sheet;
    this.options = options;
    long widest = sheet.top().stream().mapToLong(Line::filled).max().orElse(0);
    header =
        sheet.top().stream()
            .filter(line -> line.filled() >= Math.max(2, widest - 1) || line.filled() == widest)
            .findFirst()
            .orElseThrow(() -> new BadFile(sheet.file(), "it has no rows"));
  }

  static List<Entry> entries(Sheet sheet, ReadOptions options) {
    return new WideLayout(sheet, options).entries();
  }

  private List<Entry> entries() {
    int arm = Role.ARM.column(sheet, header, options);
    int source = Role.SOURCE.column(sheet, header, options);
    boolean flagsMissed =
        options.rewardColumn() != null
            || (options.armColumn() != null && arm < 0)
            || (options.sourceColumn() != null && source < 0);
    boolean looksLong =
        (arm >= 0 && source >= 0) || !Role.REWARD.candidates(header, options).isEmpty();
    if (header.end() < 2 || flagsMissed || (looksLong && !options.wide())) {
      throw unclear();
    }
    List<Line> body = sheet.below(header);
    int label = arm >= 0 ? arm : source >= 0 ? source : firstUsedColumn(body);
    boolean rowsAreSources = arm < 0 && source >= 0;
    List<Line> rows =
        sheet.withoutFooter(
            body, line -> line.filled() == 1 || Sheet.headsSummary(line.cell(label)), options);
    List<Integer> columns = ratingColumns(rows, label);
    if (columns.isEmpty()
        || (!options.wide() && !plainlyWide(rows, label, columns, arm >= 0 || source >= 0))) {
      throw unclear();
    }
    List<Entry> entries = new ArrayList<>();
    for (Line row : rows) {
      for (int column : columns) {
        Cell rating = new Cell(row.number(), row.cell(column));
        entries.add(
            rowsAreSources
                ? new Entry(header.cell(column), row.cell(label), rating)
                : new Entry(row.cell(label), header.cell(column), rating));
      }
    }
    return entries;
  }

  private int firstUsedColumn(List<Line> body) {
    return IntStream.range(0, header.end())
        .filter(column -> body.stream().anyMatch(line -> !line.cell(column).isEmpty()))
        .findFirst()
        .orElse(0);
  }

  private List<Integer> ratingColumns(List<Line> rows, int label) {
    List<Integer> columns = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int column = 0; column < header.end(); column++) {
      int at = column;
      String heading = header.cell(at);
      if (at == label || rows.stream().allMatch(row -> row.cell(at).isEmpty())) {
        continue;
      }
      if (heading.isEmpty() && at < label) {
        continue; // A data frame's row numbers.
      }
      if (Sheet.headsSummary(heading)
          || rows.stream().noneMatch(row -> Numbers.isNumber(row.cell(at)))) {
        note(
            "passed over the column "
                + Names.quote(heading)
                + ", which holds no ratings of its own");
      } else if (seen.add(heading)) {
        columns.add(at);
      } else {
        throw new BadFile(
            sheet.file(), header.number(), "two columns are headed " + Names.quote(heading));
      }
    }
    return columns;
  }

  /**
   * A file with a row for each rating repeats its arms, and one with no header starts with data.
   */
  private boolean plainlyWide(List<Line> rows, int label, List<Integer> columns, boolean labelled) {
    boolean distinct = rows.stream().map(row -> row.cell(label)).distinct().count() == rows.size();
    boolean headed =
        labelled
            || header.cell(label).isEmpty()
            || (columns.stream().noneMatch(column -> Numbers.isNumber(header.cell(column)))
                && rows.stream().noneMatch(row -> Numbers.isNumber(row.cell(label))));
    return distinct && headed && columns.size() > 1;
  }

  private BadFile unclear() {
    return new BadFile(
        sheet.file(),
        header.number(),
        "expected a header with the columns arm, source and reward, but found "
            + Names.quote(Names.list(header.cells()))
            + ". Name the columns with --arm-column, --source-column and --reward-column,"
            + " or give --wide if each rater has a column");
  }

  private void note(String note) {
    options.notes().accept(sheet.file() + ": " + note);
  }
}
