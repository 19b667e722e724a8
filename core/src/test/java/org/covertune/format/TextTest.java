package org.covertune.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkNamesTheEncoding(String encoding) {
    String text = "Größe,温度\r\n1,2";
    byte[] marked = ("\uFEFF" + text).getBytes(Charset.forName(encoding));
    assertThat(Samples.decode(marked).content()).isEqualTo(text);
    assertThat(Text.read("file", new ByteArrayInputStream(marked), ISO_8859_1).content())
        .isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void withoutAMarkItIsUtf8UnlessAnEncodingIsGiven(String encoding) {
    String text = "Größe,温度\r\n1,2";
    assertThat(Samples.decode(text.getBytes(UTF_8)).content()).isEqualTo(text);
    Charset charset = Charset.forName(encoding);
    byte[] bytes = text.getBytes(charset);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Samples.decode(bytes))
        .withMessageContainingAll("without a byte-order mark", "Save it as UTF-8");
    assertThat(Text.read("file", new ByteArrayInputStream(bytes), charset).content())
        .isEqualTo(text);
  }

  @Test
  void neverGuessesACodePage() {
    byte[] bytes = "title\nGröße".getBytes(ISO_8859_1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Samples.decode(bytes))
        .withMessageContainingAll("line 2", "UTF-8", "--encoding");
    assertThat(Text.read("file", new ByteArrayInputStream(bytes), ISO_8859_1).content())
        .isEqualTo("title\nGröße");
  }

  @Test
  void namesABinaryFile() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Samples.decode(new byte[] {'P', 'K', 3, 4, -1}))
        .withMessageContaining("not a text file");
  }

  @Test
  void refusesAHugeFile(@TempDir Path folder) throws IOException {
    Path path = folder.resolve("huge.csv");
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(Text.MAX_BYTES + 1);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Text.read(path, null))
        .withMessageContaining("limit of 256 MiB");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "{"})
  void refusesAHugeLine(String start) {
    Text text = new Text("file", "\r\n" + start + "1".repeat(Text.MAX_LINE));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Samples.read(text, Samples.PROBLEM))
        .withMessageContaining("line 2 is longer than the limit");
  }
}
