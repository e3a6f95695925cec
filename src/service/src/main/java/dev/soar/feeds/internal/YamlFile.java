package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.experiment.internal.Names;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Reads YAML or JSON as a tree in which every scalar but null is text, so that 007 and no stay as
 * they were typed.
 */
final class YamlFile {
  private static final int MAX_BYTES = 1 << 20;

  /** Aliases can make a small file into a huge tree. */
  private static final int MAX_NODES = 200_000;

  private static final int MAX_DEPTH = 20;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private int nodes;

  private YamlFile() {}

  static JsonNode read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IllegalArgumentException("it is past the limit of 1 MiB");
      }
      StringWriter text = new StringWriter();
      new UnicodeReader(new ByteArrayInputStream(bytes)).transferTo(text);
      // JSON may be indented with tabs, which YAML forbids, and it has no tab inside a string.
      boolean json = text.toString().stripLeading().matches("(?s)[\\[{].*");
      Node root =
          new Yaml()
              .compose(
                  new StringReader(
                      json
                          ? text.toString().replace('\t', ' ').replace("\\/", "/")
                          : text.toString()));
      return root == null ? NODES.arrayNode() : new YamlFile().tree(root, 0);
    } catch (NoSuchFileException missing) {
      throw new IllegalArgumentException("there is no such file");
    } catch (CharacterCodingException broken) {
      throw new IllegalArgumentException(
          "it must be saved as UTF-8, or as UTF-16 with a byte order mark");
    } catch (MarkedYAMLException broken) {
      throw new IllegalArgumentException(
          "line %d is not valid YAML or JSON: %s"
              .formatted(broken.getProblemMark().getLine() + 1, broken.getProblem()));
    } catch (IOException | YAMLException unreadable) {
      throw new IllegalArgumentException("it cannot be read: " + unreadable.getMessage());
    }
  }

  private JsonNode tree(Node node, int depth) {
    if (++nodes > MAX_NODES || depth > MAX_DEPTH) {
      throw new IllegalArgumentException("it nests too deeply, or its aliases make it too large");
    }
    if (node instanceof SequenceNode sequence) {
      ArrayNode array = NODES.arrayNode();
      sequence.getValue().forEach(item -> array.add(tree(item, depth + 1)));
      return array;
    }
    if (node instanceof MappingNode mapping) {
      ObjectNode object = NODES.objectNode();
      for (NodeTuple entry : mapping.getValue()) {
        String key = tree(entry.getKeyNode(), depth + 1).asText();
        if (object.replace(key, tree(entry.getValueNode(), depth + 1)) != null) {
          throw new IllegalArgumentException(
              "line %d repeats the key %s"
                  .formatted(entry.getKeyNode().getStartMark().getLine() + 1, Names.quote(key)));
        }
      }
      return object;
    }
    return node.getTag().equals(Tag.NULL)
        ? NODES.nullNode()
        : NODES.textNode(((ScalarNode) node).getValue());
  }
}
