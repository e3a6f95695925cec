package dev.soar.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compiles two versions of a public type, to show what the comparison reports. */
class PublicApiTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          class A {} | class B {} | removed or changed: A
          class A {} | final class A {} | no longer non-final: A
          class A {} | abstract class A {} | no longer non-abstract: A
          class A {} | class A { public A(int x) {} } | removed or changed: A: new()
          class A {} | class A { protected A() {} } | no longer public: A: new()
          class A implements Cloneable {} | class A {} | removed or changed: A: extends java.lang.Cloneable
          class A<T> {} | class A<T extends Number> {} | removed or changed: A: is class<T extends java.lang.Object>
          class A { public int x; } | class A { public long x; } | removed or changed: A: int x
          class A { public int x; } | class A { public final int x = 1; } | no longer non-final: A: int x
          class A { public void f() {} } | class A { void f() {} } | removed or changed: A: void f()
          class A { protected void f() {} } | class A {} | removed or changed: A: void f()
          class A { public void f() {} } | class A { public static void f() {} } | removed or changed: A: void f()
          class A { public void f() {} } | class A { public final void f() {} } | no longer non-final: A: void f()
          class A { public void f() {} } | class A { public void f() throws Exception {} } | removed or changed: A: void f()
          interface A { int f(); } | interface A { long f(); } | removed or changed: A: int f()
          interface A { Class<Long> f(); } | interface A { Class<Byte> f(); } | removed or changed: A: java.lang.Class<java.lang.Long> f()
          interface A { void f(int... x); } | interface A { void f(int[] x); } | removed or changed: A: void f(int...)
          interface A { default void f() {} } | interface A { void f(); } | no longer non-abstract: A: void f()
          interface A {} | interface A { void f(); } | new abstract method: A: void f()
          interface A {} | interface A extends Runnable {} | new abstract method: A: void run()
          interface A {} | sealed interface A { record B() implements A {} } | no longer non-final: A
          """)
  void shouldReportABreakingChange(String before, String after, String report) throws Exception {
    assertThat(compile(after).breaksSince(compile(before))).contains(report);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          class A {} | class A implements Cloneable { public int x; public void f() {} }
          class A {} | class A { public A() {} public A(int x) {} }
          final class A {} | class A {}
          class A extends Error { public String getMessage() { return ""; } } | class A extends Error {}
          class A { protected void f() {} } | class A { public void f() {} }
          class A { int x; private void f() {} } | class A {}
          interface A { void f(); } | interface A { default void f() {} default void g() {} }
          """)
  void shouldAllowAnAddition(String before, String after) throws Exception {
    assertThat(compile(after).breaksSince(compile(before))).isEmpty();
  }

  @Test
  void shouldAllowANewAvroFieldOnlyAtTheEndAndWithADefault() {
    PublicApi released = PublicApi.parse("R\nR: Avro field a at 0");
    PublicApi appended =
        PublicApi.parse("R\nR: Avro field a at 0\nR: Avro field b at 1 | has-default");
    PublicApi required = PublicApi.parse("R\nR: Avro field a at 0\nR: Avro field b at 1");
    PublicApi inserted =
        PublicApi.parse("R\nR: Avro field b at 0 | has-default\nR: Avro field a at 1");

    assertThat(appended.breaksSince(released)).isEmpty();
    assertThat(required.breaksSince(released))
        .containsExactly("new field without a default: R: Avro field b at 1");
    assertThat(inserted.breaksSince(released)).contains("removed or changed: R: Avro field a at 0");
  }

  /** The type's API, by way of its text, as a release's listing is. */
  private PublicApi compile(String source) throws IOException, ClassNotFoundException {
    String name = source.replaceFirst(".*?(?:class|interface) (\\w+).*", "$1");
    Path classes = Files.createTempDirectory(folder, "version");
    Path file = Files.writeString(classes.resolve(name + ".java"), "public " + source);
    String[] arguments = {"-proc:none", "-cp", classes.toString(), file.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
      return PublicApi.parse(PublicApi.of(List.of(loader.loadClass(name))).toText());
    }
  }
}
