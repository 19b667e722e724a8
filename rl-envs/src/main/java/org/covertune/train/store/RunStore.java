package org.covertune.train.store;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.covertune.format.Tell;
import org.covertune.policy.Policy;
import org.covertune.train.search.Checkpoint;
import org.jspecify.annotations.Nullable;

/** Where a run's record is kept. One thread uses it at a time. */
public interface RunStore extends AutoCloseable {
  /** A checkpoint, taken after so many asks and tells of the run's searches. */
  record Saved(int calls, Checkpoint checkpoint) {}

  /** Returns the events that others have stored since the last call, or all after a rewind. */
  List<Event> unread();

  void rewind();

  /** Runs the work while nobody else can write. All that it adds is stored, or nothing is. */
  <T> T transaction(Supplier<T> work);

  /** Adds an event, in a transaction that has read all the earlier ones. */
  void append(Event event);

  /** Adds steps in a transaction, and returns their position. */
  int addSteps(PackedSteps steps);

  PackedSteps steps(int position);

  /** Adds evaluations in a transaction. They are what {@code export} and the report show. */
  void addEvaluations(List<Tell> evaluations);

  /** All evaluations in order, as a view that holds until the next call on this store. */
  List<Tell> evaluations();

  /** Replaces the checkpoint, in the transaction of the round that it follows. Null drops it. */
  default void save(@Nullable Saved checkpoint) {}

  /** The latest checkpoint, which may be of a round that has not been read yet. */
  default Optional<Saved> saved() {
    return Optional.empty();
  }

  /** Says in a transaction how many evaluations there may be. */
  default void limitEvaluations(int most) {}

  /** Shows the user, in a transaction, the best policy so far. */
  default void publish(Policy best) {}

  /** Shows the user, in a transaction, the policies of a front. */
  default void publishFront(List<Policy> policies) {}

  /** Makes many small transactions cheap. */
  default void expectManyWrites() {}

  /** Whether the record outlives the process. */
  boolean isDurable();

  @Override
  default void close() {}
}
