package org.covertune.train.session;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.format.Text;
import org.covertune.format.syntax.Node;
import org.covertune.format.syntax.Syntax;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Steps;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunJson;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;

/** Told episodes as JSON, one a line: the steps, the totals alone, or a failure. */
public final class ToldLines {
  private static final List<String> STEP_KEYS =
      List.of("observations", "actions", "rewards", "signals", "terminated", "truncated");
  private static final List<String> TOTAL_KEYS = List.of("return", "measures");
  private static final List<String> FAILURE_KEYS = List.of("failed");
  private static final List<List<String>> FORMS = List.of(STEP_KEYS, TOTAL_KEYS, FAILURE_KEYS);
  private static final List<String> KEYS =
      Stream.concat(Stream.of("episode"), FORMS.stream().flatMap(List::stream)).toList();

  private ToldLines() {}

  /** Tells every line that is not blank, or none, and returns how many were new. */
  public static int tell(Text text, Session session) {
    List<String> places = new ArrayList<>();
    List<Outcome> episodes =
        Syntax.jsonRecords(
            text.name(),
            text.content(),
            line -> {
              places.add(line.place());
              return read(line, session.task());
            });
    return session.tell(episodes, places::get);
  }

  private static Outcome read(Node line, Task task) {
    line.allow(KEYS);
    List<String> given =
        FORMS.stream().flatMap(keys -> keys.stream().filter(line::has).limit(1)).toList();
    if (given.size() != 1) {
      throw line.error(
          (given.isEmpty()
                  ? ""
                  : "'%s' and '%s' do not go together. ".formatted(given.get(0), given.get(1)))
              + "Tell either the steps ('observations', 'actions', 'rewards'), or the totals ('return', 'measures'), or 'failed'");
    }
    boolean hasSteps = STEP_KEYS.contains(given.get(0));
    if (!hasSteps && !line.has("episode")) {
      throw line.error(
          "'episode' is missing. Give the number that 'ask' printed; only steps can be told without one");
    }
    int number =
        line.has("episode")
            ? (int) line.get("episode").wholeNumber(0, Integer.MAX_VALUE)
            : Request.UNNUMBERED;
    EpisodeCheck check = new EpisodeCheck(task, line.place(), number);
    if (hasSteps) {
      return check.steps(episode(line));
    }
    return line.has("failed")
        ? check.failed(line.get("failed").string())
        : check.totals(
            number(line.get("return")),
            line.has("measures") ? row(line.get("measures")) : new double[0]);
  }

  private static Episode episode(Node line) {
    List<double[]> actions = line.get("actions").items().stream().map(ToldLines::row).toList();
    int length = actions.size();
    List<Node> observations =
        items(
            line.get("observations"),
            length + 1,
            length,
            "the first observation, and one after each action");
    List<Node> rewards = items(line.get("rewards"), length, length, "one for each");
    Map<String, List<Node>> signals = new HashMap<>();
    line.ifGiven(
        "signals",
        all ->
            all.fields()
                .forEach(
                    (key, values) ->
                        signals.put(
                            key,
                            items(
                                values,
                                length,
                                length,
                                "one for each, and null where a step has none"))));
    boolean terminated = line.has("terminated") && line.get("terminated").bool();
    line.ifGiven("truncated", Node::bool);
    List<Step> steps = new ArrayList<>();
    for (int t = 0; t < length; t++) {
      Map<String, Double> info = new HashMap<>();
      for (Map.Entry<String, List<Node>> signal : signals.entrySet()) {
        addSignal(info, signal.getKey(), signal.getValue().get(t));
      }
      boolean isLast = t == length - 1;
      steps.add(
          Step.withRewards(
              row(observations.get(t + 1)),
              rewards(rewards.get(t)),
              isLast && terminated,
              isLast && !terminated,
              info));
    }
    return new Episode(row(observations.get(0)), actions, steps, null);
  }

  private static double[] rewards(Node node) {
    double[] rewards = row(node);
    if (rewards.length == 0) {
      throw node.error("is empty. Give the step's reward");
    }
    return rewards;
  }

  /** An array of several elements gives a signal for each. */
  private static void addSignal(Map<String, Double> info, String key, Node value) {
    if (value.kind() == Node.Kind.ARRAY) {
      List<Node> elements = flattened(value).toList();
      for (int i = 0; i < elements.size(); i++) {
        addSignal(info, elements.size() == 1 ? key : key + "[" + i + "]", elements.get(i));
      }
    } else if (value.kind() == Node.Kind.BOOLEAN) {
      info.put(key, value.bool() ? 1.0 : 0.0);
    } else if (value.kind() != Node.Kind.NULL) {
      info.put(key, value.number());
    }
  }

  private static Stream<Node> flattened(Node node) {
    return node.kind() == Node.Kind.ARRAY
        ? node.items().stream().flatMap(ToldLines::flattened)
        : Stream.of(node);
  }

  private static List<Node> items(Node list, int expected, int actions, String mend) {
    List<Node> items = list.items();
    if (items.size() != expected) {
      throw list.error(
          "has %s entries, but there are %s actions. Give %s"
              .formatted(items.size(), actions, mend));
    }
    return items;
  }

  /** A list of one number may be that number. */
  private static double[] row(Node node) {
    return node.kind() == Node.Kind.ARRAY
        ? node.items().stream().mapToDouble(ToldLines::number).toArray()
        : new double[] {number(node)};
  }

  /** JavaScript and pandas write null for NaN and infinity. */
  private static double number(Node node) {
    return node.kind() == Node.Kind.NULL ? Double.NaN : node.number();
  }

  /** Writes a run's logs and then its told episodes, as lines that {@link #tell} takes. */
  public static void write(RunDirectory run, Appendable out) throws IOException {
    RunRecord record = run.read();
    for (Event.Told log : record.logs().values()) {
      out.append(
              put(JsonNodeFactory.instance.objectNode(), run, Objects.requireNonNull(log.steps()))
                  .toString())
          .append('\n');
    }
    for (RunRecord.Entry entry : record.episodes()) {
      Event.Told told = entry.told();
      if (told == null) {
        continue;
      }
      ObjectNode line = JsonNodeFactory.instance.objectNode().put("episode", entry.number);
      Event.StoredSteps steps = told.steps();
      if (told.outcome().isFailed()) {
        line.put("failed", told.outcome().failure());
      } else if (steps == null || steps.position() == Event.StoredSteps.DROPPED) {
        line.put("return", told.outcome().episodeReturn());
        line.set("measures", RunJson.numbers(told.outcome().measures()));
      } else {
        put(line, run, steps);
      }
      out.append(line.toString()).append('\n');
    }
  }

  private static ObjectNode put(ObjectNode line, RunDirectory run, Event.StoredSteps stored) {
    Steps steps = run.steps(stored.position()).unpack(run.task().orElseThrow().signals());
    ArrayNode observations =
        line.putArray("observations").add(RunJson.numbers(steps.observation(0)));
    ArrayNode actions = line.putArray("actions");
    for (int t = 0; t < steps.length(); t++) {
      observations.add(RunJson.numbers(steps.observation(t + 1)));
      actions.add(RunJson.numbers(steps.action(t)));
    }
    line.set("rewards", RunJson.numbers(steps.rewards()));
    ObjectNode signals = line.putObject("signals");
    steps.info().forEach((key, values) -> signals.set(key, RunJson.numbers(values)));
    return line.put("terminated", steps.terminated());
  }
}
