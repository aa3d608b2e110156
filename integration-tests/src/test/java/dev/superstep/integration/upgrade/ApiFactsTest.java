package dev.superstep.integration.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.TextFormat;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Shows that each kind of breaking change loses a fact, and that additions lose none. */
class ApiFactsTest {
  private static final String PROTO =
      """
      name: 'a.proto' package: 'p' options { java_package: 'j' }
      message_type { name: 'M'
        field { name: 'one' number: 1 type: TYPE_INT32 }
        field { name: 'two' number: 2 type_name: '.p.M' json_name: 'deux' }
        oneof_decl { name: 'choice' } }
      enum_type { name: 'E' value { name: 'V' number: 0 } }
      service { name: 'S' method { name: 'Call' input_type: '.p.In' output_type: '.p.Out' } }
      """;

  private static final String JAVA =
      """
      public class Client implements Runnable {
        public Client(int port) {}
        public void run() {}
        public java.util.List<String> find(String query) { return null; }
        public interface Listener { void hear(); }
      }
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          true  | field { name: 'one' number: 1 type: TYPE_INT32 } | ``
          true  | number: 1         | number: 3
          true  | TYPE_INT32        | TYPE_INT64
          true  | '.p.M'            | '.p.N'
          true  | 'one'             | 'uno'
          true  | 'deux'            | 'dos'
          true  | TYPE_INT32        | TYPE_INT32 json_name: 'uno'
          true  | TYPE_INT32        | TYPE_INT32 label: LABEL_REPEATED
          true  | TYPE_INT32        | TYPE_INT32 oneof_index: 0
          true  | TYPE_INT32        | TYPE_INT32 oneof_index: 0 proto3_optional: true
          true  | name: 'M'         | name: 'N'
          true  | 'V'               | 'W'
          true  | number: 0         | number: 1
          true  | 'Call'            | 'Ring'
          true  | 'S'               | 'T'
          true  | '.p.In'           | '.p.Other'
          true  | '.p.Out'          | '.p.Other'
          true  | '.p.In'           | '.p.In' client_streaming: true
          true  | '.p.Out'          | '.p.Out' server_streaming: true
          true  | 'j'               | 'k'
          true  | 'a.proto'         | 'b.proto'
          false | name: 'M'         | name: 'M' field { name: 'new' number: 3 type: TYPE_BOOL }
          false | name: 'E'         | name: 'E' value { name: 'NEW' number: 1 }
          false | name: 'S'         | name: 'S' method { name: 'New' }
          """)
  void aChangeToTheProtocol(boolean breaks, String from, String to) throws Exception {
    assertThat(PROTO).containsOnlyOnce(from);
    assertThat(protoFacts(PROTO.replace(from, to)).containsAll(protoFacts(PROTO)))
        .isEqualTo(!breaks);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | public class        | class
          true  | public class        | public final class
          true  | implements Runnable | ''
          true  | int port            | long port
          true  | find                | search
          true  | public java         | java
          true  | public java         | public static java
          true  | <String>            | <Integer>
          true  | String query        | CharSequence query
          true  | query)              | query) throws Exception
          true  | void hear();        | void hear(); void more();
          false | void hear();        | void hear(); default void more() {}
          false | public void run     | public void find() {} public synchronized void run
          """)
  void aChangeToAClass(boolean breaks, String from, String to) throws Exception {
    assertThat(JAVA).containsOnlyOnce(from);
    assertThat(javaFacts(JAVA.replace(from, to)).containsAll(javaFacts(JAVA))).isEqualTo(!breaks);
  }

  @Test
  void aChangeToACommand() {
    OptionSpec json = OptionSpec.builder("--json").build();
    OptionSpec.Builder added = OptionSpec.builder("--dir").type(String.class);
    Set<String> released = commandFacts("get", json);

    assertThat(commandFacts("get", json, added.build())).containsAll(released);
    assertThat(
            List.of(
                commandFacts("fetch", json),
                commandFacts("get"),
                commandFacts("get", json.toBuilder().arity("1").build()),
                commandFacts("get", json, added.required(true).build())))
        .noneMatch(facts -> facts.containsAll(released));
  }

  private static Set<String> protoFacts(String text) throws Exception {
    return ApiFacts.of(TextFormat.parse(text, FileDescriptorProto.class));
  }

  private Set<String> javaFacts(String source) throws Exception {
    Path classes = Files.createTempDirectory(folder, "classes");
    Path file = Files.writeString(classes.resolve("Client.java"), source);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classes.toString(), file.toString()))
        .isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
      return ApiFacts.of(loader.loadClass("Client"));
    }
  }

  private static Set<String> commandFacts(String name, OptionSpec... options) {
    CommandSpec command = CommandSpec.create();
    List.of(options).forEach(option -> command.addOption(option.toBuilder().build()));
    return ApiFacts.of(CommandSpec.create().name("tool").addSubcommand(name, command));
  }
}
