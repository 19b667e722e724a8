package org.covertune.train.store;

import static org.covertune.train.store.Bytes.readFlag;
import static org.covertune.train.store.Bytes.readList;
import static org.covertune.train.store.Bytes.readNumbers;
import static org.covertune.train.store.Bytes.readText;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Supplier;
import org.covertune.study.file.Lease;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;
import org.jspecify.annotations.Nullable;

/**
 * An event as an entry of a study's journal, from format version 2 on: a kind and a binary body.
 */
final class EventFormat {
  private EventFormat() {}

  /** Writes the body, and returns the kind. */
  static String write(Event event, Bytes out) {
    if (event instanceof Event.Told told) {
      out.count(told.outcome().number()).number(told.violation());
      write(told.outcome(), out);
      Event.StoredSteps steps = told.steps();
      out.flag(steps != null);
      if (steps != null) {
        out.count(steps.position()).count(steps.bytes()).whole(steps.digest());
      }
      return "episode";
    } else if (event instanceof Event.Round round) {
      out.text(round.asker().name()).count(round.remaining()).whole(round.stepBytes());
      out.list(round.requests(), request -> write(request, out));
      return "requests";
    } else if (event instanceof Event.Leased leased) {
      out.list(leased.numbers(), out::count);
      out.whole(leased.lease().process()).whole(leased.lease().millis());
      return "lease";
    } else if (event instanceof Event.Closed closed) {
      writeOptional(closed.best(), out.count(closed.evaluations()));
      return "closed";
    } else if (event instanceof Event.Held held) {
      writeOptional(held.policy(), out);
      return "held";
    } else if (event instanceof Event.Scaled scaled) {
      out.numbers(scaled.means()).numbers(scaled.deviations()).count(scaled.longest());
      return "scaling";
    } else if (event instanceof Event.Imitated imitated) {
      out.numbers(imitated.parameters()).number(imitated.explained()).count(imitated.logs());
      return "imitation";
    } else if (event instanceof Event.Chosen chosen) {
      out.list(chosen.front(), point -> write(point.policy(), out).number(point.cost()));
      return "front";
    } else if (event instanceof Event.ValidationSize size) {
      out.count(size.episodes());
      return "validation size";
    } else if (event instanceof Event.Validating validating) {
      out.list(validating.requests(), request -> write(request, out));
      return "validation requests";
    } else if (event instanceof Event.Budget budget) {
      out.count(budget.episodes()).count(budget.leastRound());
      return "budget";
    }
    throw new IllegalArgumentException("Only format version 1 holds " + event);
  }

  /** Entries of format versions 2 and 3 do not name their search, so the run says if it covers. */
  static Event read(String kind, ByteBuffer in, boolean isCovering) {
    Supplier<Request> request =
        () ->
            new Request(
                readNumbers(in),
                in.getLong(),
                readList(in, () -> readNumbers(in)).toArray(double[][]::new),
                kind.endsWith("requests") ? origin(in) : SecondVersion.origin(in, isCovering));
    return switch (kind) {
      case "episode" -> {
        int number = in.getInt();
        double violation = in.getDouble();
        yield new Event.Told(
            outcome(in).withNumber(number),
            violation,
            readFlag(in) ? new Event.StoredSteps(in.getInt(), in.getInt(), in.getLong()) : null);
      }
      case "requests", "round" ->
          new Event.Round(
              Event.Asker.valueOf(readText(in)), in.getInt(), in.getLong(), readList(in, request));
      case "lease" ->
          new Event.Leased(readList(in, in::getInt), new Lease(in.getLong(), in.getLong()));
      case "closed" -> new Event.Closed(in.getInt(), readFlag(in) ? recommendation(in) : null);
      case "held" -> new Event.Held(readFlag(in) ? recommendation(in) : null);
      case "scaling" ->
          new Event.Scaled(readNumbers(in), readNumbers(in), in.hasRemaining() ? in.getInt() : 0);
      case "imitation" -> new Event.Imitated(readNumbers(in), in.getDouble(), in.getInt());
      case "front" ->
          new Event.Chosen(readList(in, () -> new TradeOff(recommendation(in), in.getDouble())));
      case "validation size" -> new Event.ValidationSize(in.getInt());
      case "validation requests", "validation" -> new Event.Validating(readList(in, request));
      case "budget" -> new Event.Budget(in.getInt(), in.getInt());
      default -> throw new IllegalArgumentException("it is of no known kind");
    };
  }

  private static void write(Outcome outcome, Bytes out) {
    out.count(outcome.length()).flag(outcome.isFailed());
    if (outcome.failure() != null) {
      out.text(outcome.failure());
    } else {
      out.number(outcome.episodeReturn()).numbers(outcome.measures());
    }
  }

  private static Bytes write(Recommendation policy, Bytes out) {
    return out.numbers(policy.parameters())
        .number(policy.meanReturn())
        .flag(policy.meetsConstraints());
  }

  private static void writeOptional(@Nullable Recommendation policy, Bytes out) {
    out.flag(policy != null);
    if (policy != null) {
      write(policy, out);
    }
  }

  private static void write(Request request, Bytes out) {
    out.numbers(request.parameters())
        .whole(request.seed())
        .list(Arrays.asList(request.noise()), out::numbers);
    Origin origin = request.origin();
    out.text(origin.search()).text(origin.role().stored()).number(origin.predictedReturn());
    out.text(origin.betterPolicy()).flag(origin.handOver() != null);
    if (origin.handOver() != null) {
      out.text(origin.handOver().name());
    }
  }

  private static Recommendation recommendation(ByteBuffer in) {
    return new Recommendation(readNumbers(in), in.getDouble(), readFlag(in));
  }

  private static Outcome outcome(ByteBuffer in) {
    int length = in.getInt();
    return readFlag(in)
        ? Outcome.failed(readText(in), length)
        : Outcome.of(in.getDouble(), readNumbers(in), length);
  }

  private static Origin origin(ByteBuffer in) {
    return new Origin(
        readText(in),
        Origin.Role.ofStored(readText(in)),
        in.getDouble(),
        readText(in),
        readFlag(in) ? HandOver.valueOf(readText(in)) : null);
  }
}
