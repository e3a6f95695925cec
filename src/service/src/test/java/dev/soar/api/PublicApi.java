package dev.soar.api;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/**
 * What users' code may rely on: each public or protected declaration, and what it allows.
 *
 * <p>As text, a declaration is one line, with its properties after a bar:
 *
 * <pre>
 * dev.soar.client.Sensor | non-final public
 * dev.soar.client.SoarClient: void close() | non-abstract public
 * </pre>
 *
 * <p>Every property allows something, which is why they are {@code non-final} and {@code
 * non-abstract} and not their opposites. A later API is then compatible if it keeps every
 * declaration and property, asks existing subclasses for no new method, and asks those who build an
 * Avro record for no new field.
 */
record PublicApi(Map<String, Set<String>> declarations) {
  private static final String PUBLIC = "public";
  private static final String NON_FINAL = "non-final";
  private static final String NON_ABSTRACT = "non-abstract";
  private static final String HAS_DEFAULT = "has-default";
  private static final String AVRO_FIELD = ": Avro field ";

  /** Users' settings name this class, although its package is internal. */
  private static final String ROCKSDB_SETTER = "dev.soar.streams.internal.BoundedRocksDb";

  /** The API of the three artifacts on the class path. */
  static PublicApi current() {
    return of(
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.soar")
                .stream()
                .filter(
                    type ->
                        !type.getName().contains(".internal.")
                            || type.getName().equals(ROCKSDB_SETTER))
                .<Class<?>>map(JavaClass::reflect)
                .toList());
  }

  static PublicApi of(Collection<Class<?>> types) {
    PublicApi api = new PublicApi(new TreeMap<>());
    types.stream().filter(PublicApi::isVisible).forEach(api::addType);
    return api;
  }

  static PublicApi parse(String text) {
    PublicApi api = new PublicApi(new TreeMap<>());
    for (String line : text.lines().toList()) {
      String[] parts = line.split(" \\| ", 2);
      api.declarations.put(parts[0], parts.length == 1 ? Set.of() : Set.of(parts[1].split(" ")));
    }
    return api;
  }

  String toText() {
    StringBuilder text = new StringBuilder();
    declarations.forEach(
        (declaration, properties) -> {
          text.append(declaration);
          if (!properties.isEmpty()) {
            text.append(" | ").append(String.join(" ", new TreeSet<>(properties)));
          }
          text.append('\n');
        });
    return text.toString();
  }

  /** The changes since a release that would break code written for it. */
  List<String> breaksSince(PublicApi released) {
    List<String> breaks = new ArrayList<>();
    released.declarations.forEach(
        (declaration, properties) -> {
          Set<String> kept = declarations.get(declaration);
          if (kept == null) {
            breaks.add("removed or changed: " + declaration);
          } else {
            properties.stream()
                .filter(property -> !kept.contains(property))
                .forEach(property -> breaks.add("no longer " + property + ": " + declaration));
          }
        });
    declarations.forEach(
        (declaration, properties) -> {
          Set<String> releasedOwner = released.declarations.get(owner(declaration));
          if (releasedOwner == null || released.declarations.containsKey(declaration)) {
            return;
          }
          boolean isAbstractMethod =
              declaration.contains("(") && !properties.contains(NON_ABSTRACT);
          if (isAbstractMethod && releasedOwner.contains(NON_FINAL)) {
            breaks.add("new abstract method: " + declaration);
          }
          if (declaration.contains(AVRO_FIELD) && !properties.contains(HAS_DEFAULT)) {
            breaks.add("new field without a default: " + declaration);
          }
        });
    return breaks;
  }

  /** The number of fields of each Avro record, by its class's name. */
  Map<String, Long> avroFieldCounts() {
    return declarations.keySet().stream()
        .filter(declaration -> declaration.contains(AVRO_FIELD))
        .collect(groupingBy(PublicApi::owner, counting()));
  }

  private static String owner(String declaration) {
    return declaration.split(":", 2)[0];
  }

  private void addType(Class<?> type) {
    declarations.put(type.getName(), properties(type.getModifiers(), isExtensible(type)));
    String kind = type.isInterface() ? "interface" : "class";
    add(
        type,
        "is "
            + staticPrefix(type.getModifiers())
            + kind
            + typeParameters(type.getTypeParameters()));
    addSupertypes(type, type);
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      addMember(type, constructor, signature(constructor, "new"), false);
    }
    for (Method method : methods(type)) {
      String name = method.getGenericReturnType().getTypeName() + " " + method.getName();
      addMember(type, method, signature(method, name), isExtensible(type));
    }
    for (Field field : type.getDeclaredFields()) {
      addMember(type, field, field.getGenericType().getTypeName() + " " + field.getName(), true);
    }
    // Two fields of one type could swap places without changing the constructor's signature.
    for (Schema.Field field : avroFields(type)) {
      declarations.put(
          type.getName() + AVRO_FIELD + field.name() + " at " + field.pos(),
          field.hasDefaultValue() ? Set.of(HAS_DEFAULT) : Set.of());
    }
  }

  private void addSupertypes(Class<?> owner, Class<?> type) {
    Class<?>[] interfaces = type.getInterfaces();
    for (int i = 0; i < interfaces.length; i++) {
      addSupertype(owner, interfaces[i], type.getGenericInterfaces()[i]);
    }
    if (type.getSuperclass() != null && type.getSuperclass() != Object.class) {
      addSupertype(owner, type.getSuperclass(), type.getGenericSuperclass());
    }
  }

  private void addSupertype(Class<?> owner, Class<?> supertype, Type withArguments) {
    if (isVisible(supertype)) {
      add(owner, "extends " + withArguments.getTypeName());
    }
    addSupertypes(owner, supertype);
  }

  private void addMember(Class<?> owner, Member member, String signature, boolean canBeNonFinal) {
    int modifiers = member.getModifiers();
    if (isVisible(modifiers) && !member.isSynthetic()) {
      declarations.put(
          owner.getName() + ": " + staticPrefix(modifiers) + signature,
          properties(modifiers, canBeNonFinal));
    }
  }

  private void add(Class<?> owner, String fact) {
    declarations.put(owner.getName() + ": " + fact, Set.of());
  }

  /**
   * Its inherited methods as well as its own, so that one may move to a superclass. An override
   * comes after the method that it replaces.
   */
  private static List<Method> methods(Class<?> type) {
    List<Method> methods = new ArrayList<>();
    for (Class<?> in = type; in != null && in != Object.class; in = in.getSuperclass()) {
      methods.addAll(0, List.of(in.getDeclaredMethods()));
    }
    Arrays.stream(type.getMethods())
        .filter(method -> method.getDeclaringClass().isInterface())
        .forEach(methods::add);
    return methods;
  }

  static List<Schema.Field> avroFields(Class<?> type) {
    if (!SpecificRecord.class.isAssignableFrom(type)) {
      return List.of();
    }
    try {
      return ((Schema) type.getMethod("getClassSchema").invoke(null)).getFields();
    } catch (ReflectiveOperationException notGenerated) {
      throw new IllegalStateException(type + " is not a generated record", notGenerated);
    }
  }

  private static Set<String> properties(int modifiers, boolean canBeNonFinal) {
    Set<String> properties = new TreeSet<>();
    if (Modifier.isPublic(modifiers)) {
      properties.add(PUBLIC);
    }
    if (canBeNonFinal && !Modifier.isFinal(modifiers)) {
      properties.add(NON_FINAL);
    }
    if (!Modifier.isAbstract(modifiers)) {
      properties.add(NON_ABSTRACT);
    }
    return properties;
  }

  private static String signature(Executable executable, String name) {
    String generics = typeParameters(executable.getTypeParameters());
    String parameters = names(executable.getGenericParameterTypes(), ", ");
    if (executable.isVarArgs()) {
      parameters = parameters.replaceFirst("\\[]$", "...");
    }
    String exceptions = names(executable.getGenericExceptionTypes(), ", ");
    return (generics + " " + name + "(" + parameters + ")").strip()
        + (exceptions.isEmpty() ? "" : " throws " + exceptions);
  }

  private static String typeParameters(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Arrays.stream(variables)
            .map(variable -> variable.getName() + " extends " + names(variable.getBounds(), " & "))
            .collect(joining(", ", "<", ">"));
  }

  private static String names(Type[] types, String separator) {
    return Arrays.stream(types).map(Type::getTypeName).collect(joining(separator));
  }

  private static String staticPrefix(int modifiers) {
    return Modifier.isStatic(modifiers) ? "static " : "";
  }

  private static boolean isExtensible(Class<?> type) {
    return !Modifier.isFinal(type.getModifiers()) && !type.isSealed();
  }

  private static boolean isVisible(Class<?> type) {
    Class<?> outer = type.getEnclosingClass();
    return isVisible(type.getModifiers()) && (outer == null || isVisible(outer));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
