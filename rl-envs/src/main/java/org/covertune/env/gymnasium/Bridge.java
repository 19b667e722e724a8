package org.covertune.env.gymnasium;

import java.util.List;
import org.covertune.env.EnvException;

/** The way to one Python environment, which answers each request with one message. */
interface Bridge extends AutoCloseable {
  /** Starts a child process, unless a {@link PythonHost} runs the environment itself. */
  static Bridge start(String python, double timeoutSeconds) {
    PythonHost host = PythonHost.CURRENT.get();
    return host != null && host.runsEnvironment()
        ? new HostedBridge(host)
        : BridgeProcess.start(python, timeoutSeconds);
  }

  /** Sends requests, of which all but the last say "more". None is answered after an error. */
  void send(List<Message> requests);

  /** Returns the next answer, which may be an error. */
  Message nextAnswer();

  /** Sends a request and returns its answer. */
  default Message call(Message request) {
    send(List.of(request));
    return receive();
  }

  /** Returns the next answer, or throws the error that came in its place. */
  default Message receive() {
    Message answer = nextAnswer();
    PythonHost host = PythonHost.CURRENT.get();
    if (host != null && answer.header().has("host")) {
      host.pass(answer.header().get("host"));
    }
    if (answer.type().equals("error")) {
      String message = answer.header().path("message").asText();
      throw answer.header().path("input").asBoolean()
          ? new IllegalArgumentException(message)
          : new EnvException(message);
    }
    return answer;
  }

  @Override
  void close();
}
