import com.google.googlejavaformat.java.Formatter;
import com.google.googlejavaformat.java.FormatterException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Checks ({@code check}) or rewrites ({@code fix}) every Java file with google-java-format. The
 * formatter's Maven plugins parse with Maven's own JDK, which may not know Java 25.
 */
final class Format {
  public static void main(String[] arguments) throws IOException {
    boolean fix = arguments[0].equals("fix");
    List<String> problems = new ArrayList<>();
    for (Path file : sources()) {
      String source = Files.readString(file);
      try {
        String formatted = new Formatter().formatSourceAndFixImports(source);
        if (formatted.equals(source)) {
          continue;
        }
        if (fix) {
          Files.writeString(file, formatted);
        } else {
          problems.add(file + " is not formatted; run: mvn validate -Dformat=fix");
        }
      } catch (FormatterException e) {
        problems.add(file + ":" + e.getMessage());
      }
    }
    problems.forEach(System.err::println);
    System.exit(problems.isEmpty() ? 0 : 1);
  }

  private static List<Path> sources() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("."))) {
      return files
          .filter(file -> file.toString().endsWith(".java"))
          .filter(file -> !file.toString().replace('\\', '/').contains("/target/"))
          .sorted()
          .toList();
    }
  }

  private Format() {}
}
