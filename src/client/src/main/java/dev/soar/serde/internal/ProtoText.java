package dev.soar.serde.internal;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.InvalidProtocolBufferException;
import com.squareup.wire.Syntax;
import com.squareup.wire.schema.Field;
import com.squareup.wire.schema.Location;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.ProtoFileElement;
import com.squareup.wire.schema.internal.parser.ProtoParser;
import com.squareup.wire.schema.internal.parser.TypeElement;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A registry holds a Protobuf file as its descriptor in base64, or as text. This reads either, with
 * as much as decoding needs.
 */
public final class ProtoText {
  private static final Pattern MAP = Pattern.compile("map\\s*<\\s*(\\S+?)\\s*,\\s*(\\S+?)\\s*>");
  private static final Pattern SCALAR =
      Pattern.compile("double|float|bool|string|bytes|(int|uint|sint|fixed|sfixed)(32|64)");

  private ProtoText() {}

  /** The file as a registry gives it for {@code format=serialized}. Throws if it is not one. */
  public static String serialized(String schema) {
    return Base64.getEncoder().encodeToString(parse(schema).toByteArray());
  }

  static FileDescriptorProto parse(String schema) {
    if (schema.strip().matches("[A-Za-z0-9+/=]+")) {
      try {
        return FileDescriptorProto.parseFrom(Base64.getDecoder().decode(schema.strip()));
      } catch (InvalidProtocolBufferException broken) {
        throw new IllegalArgumentException(broken.getMessage(), broken);
      }
    }
    ProtoFileElement text = ProtoParser.Companion.parse(Location.get("schema.proto"), schema);
    boolean proto3 = text.getSyntax() == Syntax.PROTO_3;
    FileDescriptorProto.Builder file =
        FileDescriptorProto.newBuilder()
            .setName("schema.proto")
            .setSyntax(proto3 ? "proto3" : "proto2")
            .addAllDependency(text.getImports());
    text.getPublicImports()
        .forEach(name -> file.addPublicDependency(file.getDependencyCount()).addDependency(name));
    Optional.ofNullable(text.getPackageName()).ifPresent(file::setPackage);
    addTypes(text.getTypes(), proto3, file::addMessageType, file::addEnumType);
    return file.build();
  }

  private static void addTypes(
      List<TypeElement> types,
      boolean proto3,
      Consumer<DescriptorProto> messages,
      Consumer<EnumDescriptorProto> enums) {
    for (TypeElement type : types) {
      if (type instanceof MessageElement message) {
        messages.accept(message(message, proto3));
      } else if (type instanceof EnumElement values) {
        EnumDescriptorProto.Builder built =
            EnumDescriptorProto.newBuilder().setName(values.getName());
        values
            .getConstants()
            .forEach(
                value ->
                    built.addValueBuilder().setName(value.getName()).setNumber(value.getTag()));
        enums.accept(built.build());
      }
    }
  }

  /** The entries of maps come after the declared types, so that those keep their indexes. */
  private static DescriptorProto message(MessageElement text, boolean proto3) {
    DescriptorProto.Builder message = DescriptorProto.newBuilder().setName(text.getName());
    if (text.getOptions().stream()
        .anyMatch(
            option ->
                option.getName().equals("map_entry")
                    && option.getValue().toString().equals("true"))) {
      message.getOptionsBuilder().setMapEntry(true);
    }
    addTypes(text.getNestedTypes(), proto3, message::addNestedType, message::addEnumType);
    for (OneOfElement choice : text.getOneOfs()) {
      choice
          .getFields()
          .forEach(field -> addField(message, field).setOneofIndex(message.getOneofDeclCount()));
      message.addOneofDeclBuilder().setName(choice.getName());
    }
    for (FieldElement field : text.getFields()) {
      FieldDescriptorProto.Builder added = addField(message, field);
      if (proto3 && field.getLabel() == Field.Label.OPTIONAL) {
        added.setProto3Optional(true).setOneofIndex(message.getOneofDeclCount());
        message.addOneofDeclBuilder().setName("_" + field.getName());
      }
    }
    return message.build();
  }

  private static FieldDescriptorProto.Builder addField(
      DescriptorProto.Builder message, FieldElement text) {
    Matcher map = MAP.matcher(text.getType());
    String type = text.getType();
    if (map.matches()) {
      type =
          Arrays.stream(text.getName().split("_"))
                  .filter(word -> !word.isEmpty())
                  .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
                  .collect(Collectors.joining())
              + "Entry";
      DescriptorProto.Builder entry = message.addNestedTypeBuilder().setName(type);
      entry.getOptionsBuilder().setMapEntry(true);
      addField(entry, "key", 1, map.group(1));
      addField(entry, "value", 2, map.group(2));
    }
    FieldDescriptorProto.Builder field = addField(message, text.getName(), text.getTag(), type);
    Optional.ofNullable(text.getDefaultValue()).ifPresent(field::setDefaultValue);
    return map.matches() || text.getLabel() == Field.Label.REPEATED
        ? field.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED)
        : field;
  }

  private static FieldDescriptorProto.Builder addField(
      DescriptorProto.Builder message, String name, int number, String type) {
    FieldDescriptorProto.Builder field =
        message
            .addFieldBuilder()
            .setName(name)
            .setNumber(number)
            .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    return SCALAR.matcher(type).matches()
        ? field.setType(FieldDescriptorProto.Type.valueOf("TYPE_" + type.toUpperCase(Locale.ROOT)))
        : field.setTypeName(type);
  }
}
