package dev.soar.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.experiment.internal.Limits;
import dev.soar.files.internal.Ratings;
import dev.soar.files.internal.Ratings.Tally;
import dev.soar.files.internal.RatingsFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    header = "Show how a table of ratings is read, without Kafka.",
    description = {
      "Lists the arms and sources that demo, simulate, replay and import would take from FILE,",
      "with what was assumed or left out. It takes the same flags as they do.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class InspectCommand extends SoarCommand {
  @Parameters(paramLabel = "FILE", description = "A table: CSV or the like, JSON Lines, or .xlsx.")
  private Path file;

  @Option(
      names = "--json",
      description = "Print {arms: [{id, count, mean}], sources: [{id, count}], notes}.")
  private boolean json;

  @Mixin private TableOptions table;

  @Override
  public Integer call() {
    List<String> notes = new ArrayList<>();
    Ratings ratings = RatingsFile.read(file, table.options(notes::add));
    List<Tally> arms = ratings.arms();
    List<Tally> sources = ratings.sources();
    if (arms.size() > Limits.ARMS || sources.size() > Limits.SOURCES) {
      notes.add(
          "%s: an experiment can have %,d arms and %,d sources. To pool the sources, give --source-column none"
              .formatted(file, Limits.ARMS, Limits.SOURCES));
    }
    String reading = file + ": read " + ratings.describe();
    if (json) {
      note(reading);
    }
    print(json, json(arms, sources, notes), text(reading, ratings, notes));
    return 0;
  }

  private static ObjectNode json(List<Tally> arms, List<Tally> sources, List<String> notes) {
    ObjectNode result = JsonNodeFactory.instance.objectNode();
    ArrayNode armNodes = result.putArray("arms");
    arms.forEach(
        arm ->
            armNodes
                .addObject()
                .put("id", arm.id())
                .put("count", arm.count())
                .put("mean", arm.mean()));
    ArrayNode sourceNodes = result.putArray("sources");
    sources.forEach(
        source -> sourceNodes.addObject().put("id", source.id()).put("count", source.count()));
    notes.forEach(result.putArray("notes")::add);
    return result;
  }

  private static String text(String reading, Ratings ratings, List<String> notes) {
    String counted = ratings.areComparisons() ? ">COMPARISONS" : ">READINGS";
    TextTable armTable =
        new TextTable("ARM", counted, ratings.areComparisons() ? ">SHARE WON" : ">MEAN");
    ratings
        .arms()
        .forEach(
            arm ->
                armTable.add(arm.id(), TextTable.count(arm.count()), TextTable.number(arm.mean())));
    TextTable sourceTable = new TextTable("SOURCE", counted);
    ratings
        .sources()
        .forEach(source -> sourceTable.add(source.id(), TextTable.count(source.count())));
    StringBuilder text = new StringBuilder("%s%n".formatted(reading));
    notes.forEach(note -> text.append("%s%n".formatted(note)));
    return text + "%n%s%n%s".formatted(armTable, sourceTable);
  }
}
