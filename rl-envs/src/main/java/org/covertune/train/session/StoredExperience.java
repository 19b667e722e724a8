package org.covertune.train.session;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.TradeOff;
import org.covertune.train.rollout.Masks;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/** A run's record, as a search sees it. */
final class StoredExperience implements Experience {
  private final Ledger ledger;

  StoredExperience(Ledger ledger) {
    this.ledger = ledger;
  }

  @Override
  public Policy policy() {
    return ledger.policy();
  }

  @Override
  public Optional<Policy> network() {
    Task task = ledger.task;
    if (!policy().identity().equals("linear")) {
      return Optional.empty();
    }
    Box observations = task.observations();
    double[] low = new double[task.policy().observationSize()];
    double[] high = new double[low.length];
    Arrays.setAll(low, observations::low);
    Arrays.setAll(high, observations::high);
    Policy either =
        Policies.observing(Policies.auto(), task.policy().extraInputs())
            .create(Box.of(low, high), task.actions().space());
    either = Masks.attach(either, task.policy().actionMask());
    List<Policy> choices = task.withPolicy(either).scaled(ledger.record().scaling()).choices();
    return Optional.of(choices.get(Math.min(1, choices.size() - 1)))
        .filter(unused -> choices.size() > 1);
  }

  @Override
  public Signals signals() {
    return ledger.task.signals();
  }

  @Override
  public int maxSteps() {
    return ledger.task.maxSteps();
  }

  @Override
  public List<Trace> traces() {
    List<Trace> traces = new ArrayList<>();
    ledger.record().logs().values().forEach(log -> traces.add(trace(null, log)));
    for (RunRecord.Round round : ledger.record().rounds()) {
      for (RunRecord.Entry entry : round.episodes()) {
        Event.Told told = entry.told();
        if (told != null && round.asked().asker() != Event.Asker.COMPARISON) {
          traces.add(trace(entry.request, told));
        }
      }
    }
    return traces;
  }

  private Trace trace(@Nullable Request request, Event.Told told) {
    Event.StoredSteps steps = told.steps();
    int position = steps == null ? Event.StoredSteps.DROPPED : steps.position();
    return new Trace(
        request,
        told.outcome(),
        position == Event.StoredSteps.DROPPED
            ? null
            : () -> ledger.store.steps(position).unpack(signals()));
  }

  @Override
  public Optional<Recommendation> best() {
    return Optional.ofNullable(ledger.record().closed().best());
  }

  @Override
  public List<TradeOff> front() {
    return ledger.record().front();
  }
}
