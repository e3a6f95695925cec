package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.AnyProto;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.WrappersProto;
import dev.soar.experiment.internal.Refusal;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A Protobuf file. After the schema's id, a value says which of its messages it is:
 *
 * <pre>
 * count, then the index at each level of nesting, all as zigzag varints; or 0 for the first message
 * </pre>
 */
record ProtobufSchema(FileDescriptor file) implements WriterSchema {
  private static final int MAX_NESTING = 64;

  /** Serializers do not register the types that come with Protobuf, nor Confluent's decimal. */
  private static final List<FileDescriptor> BUILT_IN =
      List.of(
          AnyProto.getDescriptor(),
          DescriptorProtos.getDescriptor(),
          DurationProto.getDescriptor(),
          EmptyProto.getDescriptor(),
          FieldMaskProto.getDescriptor(),
          StructProto.getDescriptor(),
          TimestampProto.getDescriptor(),
          WrappersProto.getDescriptor(),
          link(
              "confluent/type/decimal.proto",
              "syntax = \"proto3\"; package confluent.type; message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }",
              Map.of()));

  static WriterSchema parse(Map<String, String> references, String text) {
    Map<String, FileDescriptor> known = new HashMap<>();
    BUILT_IN.forEach(file -> known.put(file.getName(), file));
    references.forEach((name, referred) -> known.putIfAbsent(name, link(name, referred, known)));
    return new ProtobufSchema(link("schema.proto", text, known));
  }

  /**
   * A type from an import that is not at hand has no fields, so a pointer into it finds nothing.
   */
  private static FileDescriptor link(String name, String text, Map<String, FileDescriptor> known) {
    FileDescriptorProto file = ProtoText.parse(text).toBuilder().setName(name).build();
    try {
      return FileDescriptor.buildFrom(
          file,
          file.getDependencyList().stream()
              .map(known::get)
              .filter(Objects::nonNull)
              .toArray(FileDescriptor[]::new),
          true);
    } catch (DescriptorValidationException invalid) {
      throw new IllegalArgumentException(invalid.getMessage(), invalid);
    }
  }

  @Override
  public JsonNode read(byte[] value, int start) {
    try {
      CodedInputStream in = CodedInputStream.newInstance(value, start, value.length - start);
      in.setRecursionLimit(MAX_NESTING);
      int levels = in.readSInt32();
      Descriptor type = file.getMessageTypes().get(levels == 0 ? 0 : in.readSInt32());
      for (int level = 1; level < levels; level++) {
        type = type.getNestedTypes().get(in.readSInt32());
      }
      return new ProtobufTree(value.length).of(DynamicMessage.parseFrom(type, in));
    } catch (IndexOutOfBoundsException noSuchMessage) {
      throw new Refusal(
          Refusal.Kind.MALFORMED,
          "the Protobuf value names a message that its schema does not have");
    } catch (IOException broken) {
      throw new Refusal(
          Refusal.Kind.MALFORMED,
          "the Protobuf body does not fit its schema: " + broken.getMessage());
    }
  }
}
