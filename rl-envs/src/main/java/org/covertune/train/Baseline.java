package org.covertune.train;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import org.covertune.train.session.Comparison;
import org.covertune.train.store.RunJson;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;

/**
 * What a run had to beat: the policy that it was given, or else doing nothing. Its last episodes
 * run that baseline and a challenger, the search's best policy, on the same seeds.
 *
 * @param isGiven whether it is the user's policy
 * @param isReturned whether the run returns it
 * @param sharedSeeds on how many seeds both finished; 0 until they have been compared
 * @param meanReturn on those seeds; NaN for none
 */
public record Baseline(
    boolean isGiven,
    boolean isReturned,
    int sharedSeeds,
    double meanReturn,
    boolean breaksALimit,
    double challengerReturn,
    boolean challengerBreaksALimit) {

  /** Empty until there is something to say: a comparison, or a given policy that is held. */
  static Optional<Baseline> of(Task task, RunRecord record) {
    Comparison comparison = new Comparison(task, record);
    boolean isGiven = task.start(record).isPresent();
    boolean isReturned = comparison.isReturned();
    return comparison
        .pairs()
        .map(
            pairs ->
                new Baseline(
                    isGiven,
                    isReturned,
                    pairs.count(),
                    pairs.baselineReturn(),
                    pairs.baselineBreaksALimit(),
                    pairs.challengerReturn(),
                    pairs.challengerBreaksALimit()))
        .or(
            () ->
                Optional.of(new Baseline(true, true, 0, Double.NaN, false, Double.NaN, false))
                    .filter(unused -> isGiven && isReturned && task.goal().cost() == null));
  }

  ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("kind", isGiven ? "start" : "zero-action").put("returned", isReturned);
    json.put("sharedSeeds", sharedSeeds).set("meanReturn", RunJson.number(meanReturn));
    json.put("breaksALimit", breaksALimit)
        .set("challengerReturn", RunJson.number(challengerReturn));
    return json.put("challengerBreaksALimit", challengerBreaksALimit);
  }
}
