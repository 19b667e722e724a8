package org.covertune.python;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import org.covertune.format.Text;
import org.covertune.format.syntax.Syntax;
import org.covertune.policy.Policy;
import org.covertune.train.AskedEpisode;
import org.covertune.train.TrainingSession;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Outcome;
import org.covertune.train.session.Session;
import org.covertune.train.session.Sessions;
import org.covertune.train.session.TaskFile;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;

/** Python's {@code TrainingSession}. */
final class SessionHandle implements Handle {
  private final Session session;
  private final TrainingSession training;
  private final Handout<AskedEpisode> handout = new Handout<>();

  SessionHandle(Request request) {
    session =
        request.has("json") || request.has("file")
            ? start(request)
            : Sessions.open(Path.of(request.text("out")));
    training = new TrainingSession(session);
  }

  /** A stored run keeps its budget, unless the task names one. */
  private static Session start(Request request) {
    Text text = request.document("the task");
    TaskFile file = TaskFile.parse(text, Path.of(request.text("folder")));
    boolean hasBudget = Syntax.document(text.name(), text.content()).has("episodes");
    return Sessions.start(
        file.task(),
        request.path("out"),
        hasBudget ? file.episodes() : null,
        file.episodes(),
        file.validationEpisodes());
  }

  @Override
  public JsonNode answer(Request request) {
    ObjectNode reply = Wire.object();
    switch (request.call()) {
      case "session" -> describe(reply);
      case "ask" ->
          ask(request)
              .forEach(
                  asked -> reply.withArrayProperty("episodes").add(Wire.packed(asked.toJson())));
      case "tell" -> training.tell(ToldArrays.read(request));
      case "giveBack" -> session.giveBack(List.of(request.integer("episode")));
      case "budget" -> training.setBudget(request.integer("episodes"));
      case "validation" -> training.setValidationEpisodes(request.integer("episodes"));
      case "status" -> reply.set("status", training.status().toJson());
      case "history" -> history(reply.putArray("rows"));
      case "policy" ->
          training.policy().ifPresent(policy -> policy.save(Path.of(request.text("path"))));
      case "done" -> {}
      default -> throw new IllegalStateException("A session has no call " + request.call());
    }
    return reply.put("done", training.isDone());
  }

  private void describe(ObjectNode reply) {
    reply.set("actions", session.task().actions().toJson());
    session.task().goal().costs().stream().map(Cost::name).forEach(reply.putArray("measures")::add);
    training.status().warnings().forEach(reply.putArray("warnings")::add);
  }

  private List<AskedEpisode> ask(Request request) {
    return handout.ask(
        request,
        asked -> training.status().pending().contains(asked.number()),
        () -> training.ask(request.integer("count")));
  }

  private void history(ArrayNode rows) {
    for (RunRecord.Entry entry : session.read(record -> List.copyOf(record.episodes()))) {
      Event.Told told = entry.told();
      if (told != null) {
        Outcome outcome = told.outcome();
        ObjectNode row = rows.addObject();
        row.put("episode", entry.number)
            .put("seed", entry.request == null ? null : entry.request.seed())
            .put("validation", entry.validates)
            .put("steps", outcome.length() == 0 ? null : outcome.length())
            .put("return", outcome.isFailed() ? null : outcome.episodeReturn())
            .put("failed", outcome.failure())
            .putPOJO("measures", outcome.measures());
        if (entry.request != null && session.task().isOfController()) {
          Policy asked = session.task().policy().withParameters(entry.request.parameters());
          row.set("params", asked.params().orElseThrow().toJson());
        }
      }
    }
  }

  @Override
  public void close() {
    training.close();
  }
}
