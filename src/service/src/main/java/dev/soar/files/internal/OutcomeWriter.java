package dev.soar.files.internal;

import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.soar.avro.Outcome;
import dev.soar.serde.internal.JsonWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.time.Instant;
import java.util.List;
import org.apache.avro.Schema.Field;
import org.jspecify.annotations.Nullable;

/** Writes outcomes with the fields of their schema, one to a line. */
public final class OutcomeWriter implements AutoCloseable {
  private static final List<Field> FIELDS = Outcome.getClassSchema().getFields();

  private final Writer out;
  private final @Nullable CsvWriter csv;

  /** CSV is for spreadsheets. JSON Lines has each record as the topic would have it in JSON. */
  public enum Format {
    CSV,
    JSONL
  }

  public OutcomeWriter(Writer out, Format format) {
    this.out = out;
    if (format == Format.CSV) {
      csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
      csv.writeRecord(FIELDS.stream().map(Field::name).toList());
    } else {
      csv = null;
    }
  }

  public void write(Outcome outcome) {
    JsonNode json = JsonWriter.toTree(outcome);
    if (csv != null) {
      csv.writeRecord(
          FIELDS.stream()
              .map(field -> cell(outcome.get(field.pos()), json.path(field.name())))
              .toList());
      return;
    }
    try {
      out.write(json + "\n");
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  @Override
  public void close() throws IOException {
    (csv == null ? out : csv).close();
  }

  private static String cell(@Nullable Object value, JsonNode json) {
    if (value == null || value instanceof Instant) {
      return value == null ? "" : value.toString();
    }
    return json.isTextual() ? CellText.guard(json.asText()) : CellText.json(json);
  }
}
