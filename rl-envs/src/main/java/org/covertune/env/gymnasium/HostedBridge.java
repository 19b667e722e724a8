package org.covertune.env.gymnasium;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The way to an environment that lives in the {@link PythonHost}, which also closes it. */
final class HostedBridge implements Bridge {
  private final PythonHost host;
  private InputStream answers = InputStream.nullInputStream();

  HostedBridge(PythonHost host) {
    this.host = host;
  }

  @Override
  public void send(List<Message> requests) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      for (Message request : requests) {
        request.write(bytes);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    answers = new ByteArrayInputStream(host.exchange(bytes.toByteArray()));
  }

  @Override
  public Message nextAnswer() {
    try {
      Message answer;
      do {
        answer = Message.read(answers);
      } while (answer.type().equals("alive"));
      return answer;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {}
}
