package org.covertune.python;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Base64;
import java.util.concurrent.CancellationException;
import org.covertune.cli.Main;
import org.covertune.cli.ProgressDisplay;
import org.covertune.env.gymnasium.PythonHost;
import org.covertune.format.syntax.Node;

/** One run of the command line, whose progress and notes go to Python as events. */
final class Command implements PythonHost {
  private final Wire wire;
  private final Request request;

  Command(Wire wire, Request request) {
    this.wire = wire;
    this.request = request;
  }

  /** Returns the exit status and the standard output. */
  JsonNode run() {
    StringWriter out = new StringWriter();
    String[] args =
        request.fields().items("args").stream().map(Node::string).toArray(String[]::new);
    CURRENT.set(this);
    try {
      int status = Main.run(new PrintWriter(out), new Notes(), args);
      return Wire.object().put("status", status).put("out", out.toString());
    } finally {
      CURRENT.set(null);
    }
  }

  @Override
  public boolean runsEnvironment() {
    return request.fields().get("hosting").bool();
  }

  @Override
  public byte[] exchange(byte[] requests) {
    wire.send(event("environment").put("data", Base64.getEncoder().encodeToString(requests)));
    Request answers = wire.receive();
    if (answers == null) {
      throw new CancellationException("Python has hung up");
    }
    return answers.bytes();
  }

  @Override
  public void pass(JsonNode parcel) {
    wire.send(event("parcel").set("parcel", parcel));
  }

  private static ObjectNode event(String kind) {
    return Wire.object().put("event", kind);
  }

  /** The command's standard error. A message is one event, however many lines it has. */
  private final class Notes extends PrintWriter implements ProgressDisplay {
    Notes() {
      super(new StringWriter());
    }

    @Override
    public void println() {
      StringBuffer text = ((StringWriter) out).getBuffer();
      synchronized (lock) {
        wire.send(event("note").put("text", text.toString()));
        text.setLength(0);
      }
    }

    @Override
    public void show(String task, long done, long total, String message) {
      wire.send(
          event("progress")
              .put("task", task)
              .put("done", done)
              .put("total", total)
              .put("text", message));
    }
  }
}
