package org.covertune.python;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.covertune.cli.Main;
import org.covertune.format.syntax.Node;

/** Answers Python's calls one at a time, until Python hangs up or dies. */
public final class Engine {
  private static final int WATCH_MILLIS = 200;

  /** A search that is computing hears no interrupt, and all that it has finished is stored. */
  private static final int LAST_WORDS_MILLIS = 1000;

  private final Wire wire;
  private final Map<Integer, Handle> handles = new HashMap<>();

  Engine(Wire wire) {
    this.wire = wire;
  }

  /** The one argument is the id of the Python process. */
  public static void main(String[] args) {
    Wire wire = new Wire(System.in, new FileOutputStream(FileDescriptor.out));
    PrintStream printed = new PrintStream(new Printing(wire), true, UTF_8);
    System.setOut(printed);
    System.setErr(printed);
    Thread watch = new Thread(() -> endWith(Long.parseLong(args[0])), "covertune-python-watch");
    watch.setDaemon(true);
    watch.start();
    Main.loadVectorApi();
    new Engine(wire).serve();
    System.exit(0);
  }

  /** The end of the input is noticed only between calls, and a call can take hours. */
  private static void endWith(long python) {
    try {
      while (descendsFrom(python)) {
        Thread.sleep(WATCH_MILLIS);
      }
      new Thread(() -> System.exit(0)).start();
      Thread.sleep(LAST_WORDS_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Runtime.getRuntime().halt(1);
  }

  /** Unlike isAlive, this is false for a dead process that nobody has waited for. */
  private static boolean descendsFrom(long pid) {
    Optional<ProcessHandle> ancestor = ProcessHandle.current().parent();
    while (ancestor.isPresent() && ancestor.get().pid() != pid) {
      ancestor = ancestor.get().parent();
    }
    return ancestor.isPresent();
  }

  void serve() {
    for (Request request = wire.receive(); request != null; request = wire.receive()) {
      ObjectNode reply = Wire.object().put("id", request.integer("id"));
      try {
        reply.set("result", answer(request));
      } catch (RuntimeException e) {
        reply.put("error", Objects.requireNonNullElse(e.getMessage(), e.toString()));
        reply.put(
            "kind",
            e instanceof IllegalArgumentException
                ? "input"
                : e instanceof UncheckedIOException ? "file" : "other");
      }
      wire.send(reply);
    }
    handles.values().forEach(Handle::close);
  }

  private JsonNode answer(Request request) {
    for (Node number : request.fields().items("release")) {
      Optional.ofNullable(handles.remove((int) number.number())).ifPresent(Handle::close);
    }
    return switch (request.call()) {
      case "nothing" -> NullNode.instance;
      case "command" -> new Command(wire, request).run();
      case "optimizer" -> open(request, new OptimizerHandle(request));
      case "session" -> open(request, new SessionHandle(request));
      default -> Objects.requireNonNull(handles.get(request.integer("handle"))).answer(request);
    };
  }

  private JsonNode open(Request request, Handle handle) {
    handles.put(request.integer("handle"), handle);
    return handle.answer(request);
  }

  /** Sends what Java and the environments print to Python's own standard error. */
  private static final class Printing extends OutputStream {
    private final Wire wire;

    Printing(Wire wire) {
      this.wire = wire;
    }

    @Override
    public void write(int b) {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      wire.send(
          Wire.object()
              .put("event", "print")
              .put("text", new String(bytes, offset, length, UTF_8)));
    }
  }
}
