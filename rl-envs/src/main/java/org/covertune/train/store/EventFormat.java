package org.covertune.train.store;

import static org.covertune.train.store.Bytes.readFlag;
import static org.covertune.train.store.Bytes.readList;
import static org.covertune.train.store.Bytes.readNumbers;
import static org.covertune.train.store.Bytes.readText;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.covertune.study.file.Lease;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Rollout;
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
      out.count(told.number()).number(told.violation());
      write(told.outcome(), out);
      Event.StoredSteps steps = told.steps();
      out.flag(steps != null);
      if (steps != null) {
        out.count(steps.position()).count(steps.bytes()).whole(steps.digest());
      }
      return "episode";
    } else if (event instanceof Event.Round round) {
      out.text(round.asker().name()).count(round.remaining()).whole(round.stepBytes());
      out.list(round.rollouts(), rollout -> write(rollout, out));
      return "round";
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
    } else if (event instanceof Event.Chosen chosen) {
      out.list(chosen.front(), point -> write(point.policy(), out).number(point.cost()));
      return "front";
    } else if (event instanceof Event.ValidationSize size) {
      out.count(size.episodes());
      return "validation size";
    } else if (event instanceof Event.Validating validating) {
      out.list(validating.rollouts(), rollout -> write(rollout, out));
      return "validation";
    } else if (event instanceof Event.Budget budget) {
      out.count(budget.episodes()).count(budget.leastRound());
      return "budget";
    }
    throw new IllegalArgumentException("Only format version 1 holds " + event);
  }

  static Event read(String kind, ByteBuffer in) {
    return switch (kind) {
      case "episode" -> {
        int number = in.getInt();
        double violation = in.getDouble();
        yield new Event.Told(
            number,
            outcome(in),
            violation,
            readFlag(in) ? new Event.StoredSteps(in.getInt(), in.getInt(), in.getLong()) : null);
      }
      case "round" ->
          new Event.Round(
              Event.Asker.valueOf(readText(in)),
              in.getInt(),
              in.getLong(),
              readList(in, () -> rollout(in)));
      case "lease" ->
          new Event.Leased(readList(in, in::getInt), new Lease(in.getLong(), in.getLong()));
      case "closed" -> new Event.Closed(in.getInt(), readFlag(in) ? recommendation(in) : null);
      case "held" -> new Event.Held(readFlag(in) ? recommendation(in) : null);
      case "scaling" ->
          new Event.Scaled(readNumbers(in), readNumbers(in), in.hasRemaining() ? in.getInt() : 0);
      case "front" ->
          new Event.Chosen(readList(in, () -> new TradeOff(recommendation(in), in.getDouble())));
      case "validation size" -> new Event.ValidationSize(in.getInt());
      case "validation" -> new Event.Validating(readList(in, () -> rollout(in)));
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

  private static void write(Rollout rollout, Bytes out) {
    out.numbers(rollout.parameters())
        .whole(rollout.seed())
        .list(Arrays.asList(rollout.noise()), out::numbers)
        .text(rollout.origin().role().name())
        .number(rollout.origin().predictedReturn())
        .text(rollout.origin().note());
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

  private static Rollout rollout(ByteBuffer in) {
    return new Rollout(
        readNumbers(in),
        in.getLong(),
        readList(in, () -> readNumbers(in)).toArray(double[][]::new),
        new Origin(Origin.Role.valueOf(readText(in)), in.getDouble(), readText(in)));
  }
}
