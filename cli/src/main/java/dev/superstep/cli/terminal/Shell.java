package dev.superstep.cli.terminal;

import com.google.common.base.Splitter;
import java.nio.file.Files;
import java.nio.file.Path;

/** Commands for the user to copy. */
public final class Shell {
  private Shell() {}

  /** One word for a POSIX shell, quoted only if it has to be. */
  public static String quote(String word) {
    return word.matches("[\\w./:=,@+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** What runs this program from here: its name if that is on the PATH, or else its launcher. */
  public static String program(Terminal terminal) {
    String home = System.getProperty("superstep.home");
    String path = terminal.environment().getOrDefault("PATH", "");
    if (home == null
        || Splitter.on(':')
            .splitToStream(path)
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "superstep")))) {
      return "superstep";
    }
    Path launcher = Path.of(home, "bin", "superstep");
    Path here = Path.of("").toAbsolutePath();
    String shown = (launcher.startsWith(here) ? here.relativize(launcher) : launcher).toString();
    return quote(shown.contains("/") ? shown : "./" + shown);
  }
}
