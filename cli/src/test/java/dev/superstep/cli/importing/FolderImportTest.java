package dev.superstep.cli.importing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.superstep.cli.Run;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class FolderImportTest extends DryRuns {
  @Test
  void makesADocumentOfEachPage() throws IOException {
    Files.createDirectories(folder.resolve("guide/.git"));
    Files.writeString(folder.resolve("guide/.git/notes.txt"), "hidden");
    Files.writeString(folder.resolve("package.json"), "{}");
    Files.writeString(folder.resolve("a.TXT"), "Plain\r\nwords");
    Files.writeString(
        folder.resolve("guide/b.md"),
        "---\ntitle: \"Start\"\n---\n# Intro\n\nSee [the *docs*](http://x).");
    Files.writeString(
        folder.resolve("guide/c.html"),
        "<meta charset=windows-1251><title>Мир</title><script>x()</script><p>A &amp;</p><p>B",
        Charset.forName("windows-1251"));

    Run run = Run.of("index", "--dry-run", "site", folder.toString());

    assertThat(run.succeeded())
        .isEqualTo(
            """
            {"id":"a.TXT","title":"a","body":"Plain\\nwords","path":"a.TXT"}
            {"id":"guide/b.md","title":"Start","body":"Intro See the docs.","path":"guide/b.md"}
            {"id":"guide/c.html","title":"Мир","body":"A & B","path":"guide/c.html"}
            """);
    assertThat(run.err()).contains("skipped 1 file");
  }

  @Test
  void aFolderWithoutPagesIsReadAsDataFiles() throws IOException {
    Files.writeString(folder.resolve("a.csv"), "id,name\n1,mug");
    Files.write(folder.resolve("b.jsonl.gz"), gzip("{\"id\":\"2\"}"));

    assertThat(Run.of("index", "--dry-run", "shop", folder.toString()).succeeded()).hasLineCount(2);
  }

  @Test
  void aMissingFileStopsTheImportBeforeItStarts() throws IOException {
    Run run = dryRun("a.csv", "id\n1", "gone.csv");

    assertThat(run.failedWith(1)).contains("gone.csv: no such file");
    assertThat(run.out()).isEmpty();
  }
}
