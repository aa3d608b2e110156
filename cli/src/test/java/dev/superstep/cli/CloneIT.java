package dev.superstep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.superstep.cli.local.ClusterLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clones the sources and runs the demo there, so that the launcher builds from nothing. */
class CloneIT {
  private static final Path SOURCES = Path.of("..").toAbsolutePath().normalize();

  private final ClusterLayout layout = ClusterLayout.onFreePorts(1, 1);

  @TempDir Path temporary;

  @Test
  void aFreshCloneBuildsItselfAndRunsTheDemo() throws Exception {
    assumeTrue(ArchiveIT.onPath("git").isPresent(), "needs git");
    Path clone = temporary.resolve("clone");
    run(temporary, "git", "clone", "file://" + commitTheSources(), clone.toString()).succeeded();
    keepMavenOffline(clone);
    String folder = temporary.resolve("cluster").toString();
    String port = "" + layout.port();

    Run down;
    try {
      Run demo = run(clone, "bin/superstep", "demo", "--dir", folder, "--port", port, "--nodes=1");
      assertThat(demo.succeeded()).contains("seismograph");
      assertThat(demo.err()).contains("Building Superstep");

      Run search = run(clone, "bin/superstep", "search", "wordnet", "penguin");
      assertThat(search.succeeded()).contains("penguin");
      assertThat(search.err()).doesNotContain("Building");
    } finally {
      down = run(clone, "bin/superstep", "down", "--dir", folder);
    }
    assertThat(down.succeeded()).contains("node-1", "broker-1");
    assertThat(run(clone, "git", "status", "--porcelain").succeeded()).isEqualTo("?? .mvn/\n");
  }

  /** Makes a repository of its own, since the sources may have none, or uncommitted changes. */
  private Path commitTheSources() throws Exception {
    Path origin = temporary.resolve("origin.git");
    run(temporary, "git", "init", "--bare", origin.toString()).succeeded();
    List<String> add = new ArrayList<>(List.of("git", "add", ".git?*", "pom.xml", "bin"));
    try (Stream<Path> entries = Files.list(SOURCES)) {
      entries
          .filter(entry -> Files.exists(entry.resolve("pom.xml")))
          .forEach(module -> add.add(module.getFileName().toString()));
    }
    for (List<String> git : List.of(add, List.of("git", "commit", "--message=The sources"))) {
      ProcessBuilder command = command(SOURCES, git);
      command.environment().put("GIT_DIR", origin.toString());
      command.environment().put("GIT_WORK_TREE", SOURCES.toString());
      Run.ofProcess(command, temporary).succeeded();
    }
    return origin;
  }

  /** The build that runs this test has fetched all that is needed, and names its repository. */
  private static void keepMavenOffline(Path clone) throws Exception {
    String repository = System.getProperty("localRepository");
    Files.writeString(
        Files.createDirectory(clone.resolve(".mvn")).resolve("maven.config"),
        "--offline\n" + (repository == null ? "" : "-Dmaven.repo.local=" + repository + "\n"));
  }

  private Run run(Path folder, String... words) throws Exception {
    return Run.ofProcess(command(folder, List.of(words)), temporary);
  }

  private ProcessBuilder command(Path folder, List<String> words) {
    ProcessBuilder command = new ProcessBuilder(words).directory(folder.toFile());
    Map<String, String> environment = command.environment();
    environment.keySet().removeIf(name -> name.matches("(GIT|SUPERSTEP)_.*|MAVEN_BASEDIR"));
    for (String role : List.of("AUTHOR", "COMMITTER")) {
      environment.put("GIT_" + role + "_NAME", "CloneIT");
      environment.put("GIT_" + role + "_EMAIL", "");
    }
    environment.put("GIT_CONFIG_GLOBAL", "/dev/null");
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("SUPERSTEP_BROKER", layout.grpcAddress(1));
    environment.put("SUPERSTEP_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    return command;
  }
}
