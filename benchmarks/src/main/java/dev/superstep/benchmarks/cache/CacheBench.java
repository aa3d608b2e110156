package dev.superstep.benchmarks.cache;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.superstep.benchmarks.cluster.ScaleRun;
import dev.superstep.benchmarks.frame.Benchmark;
import dev.superstep.benchmarks.frame.Report;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Runs the sections that were asked for. */
@Command(name = "cache", description = "Routing and the caches: hit rates, and their cost.")
public final class CacheBench extends Benchmark {
  /** Runs only when named: it needs root, and takes longer than all the others together. */
  private static final String SCALE = "scale";

  @SuppressWarnings("NullAway.Init") // picocli fills it.
  @Spec
  private CommandSpec command;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "SECTION",
      completionCandidates = SectionNames.class,
      description = "Run only some of: ${COMPLETION-CANDIDATES}.")
  private List<String> only = new ArrayList<>();

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Draw the hit rate across interval changes as SVG.")
  private @Nullable Path plot;

  private Map<String, Section> sections() {
    Map<String, Section> sections = new LinkedHashMap<>();
    sections.put("hits", new HitRates());
    sections.put("searches", new SearchCost());
    sections.put("writes", new WriteCost());
    sections.put("routing", new RoutingGain());
    sections.put("intervals", new IntervalChanges(plot));
    sections.put("qtree", new QTreeSection());
    sections.put("queue", new QueueSection());
    sections.put("policies", new PolicySection());
    sections.put("scan", new ScanSection());
    sections.put("documents", new DocumentSection());
    sections.put(
        SCALE,
        (workload, report) ->
            new ScaleRun(workload.corpus(), workload.queries(), report).run(workload.newFolder()));
    return sections;
  }

  @Override
  protected void run(Report report, Path scratch) throws Exception {
    Map<String, Section> sections = sections();
    for (String name : only) {
      if (!sections.containsKey(name)) {
        throw new ParameterException(
            command.commandLine(), "there is no section " + name + ", only " + sections.keySet());
      }
    }
    Workload workload = new Workload(corpus(), queries(), scratch);
    for (String name : only.isEmpty() ? Sets.difference(sections.keySet(), Set.of(SCALE)) : only) {
      report.progress("Section " + name);
      requireNonNull(sections.get(name)).run(workload, report);
    }
  }

  static final class SectionNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return new CacheBench().sections().keySet().iterator();
    }
  }
}
