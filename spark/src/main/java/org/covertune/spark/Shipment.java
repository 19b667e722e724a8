package org.covertune.spark;

import java.io.Serializable;
import java.nio.file.Path;
import org.covertune.train.EpisodeJob;
import org.jspecify.annotations.Nullable;

/** A job with copies of the files of its environment and of the user's own controller. */
record Shipment(EpisodeJob job, @Nullable Parcel environment, @Nullable Parcel controller)
    implements Serializable {
  static Shipment pack(EpisodeJob job) {
    return new Shipment(
        job,
        job.environment().map(Parcel::new).orElse(null),
        job.controller().map(Parcel::new).orElse(null));
  }

  /** Writes the files into an empty directory, and returns the job that uses them there. */
  EpisodeJob unpack(Path directory) {
    EpisodeJob moved =
        environment == null ? job : job.withEnvironment(environment.unpack(directory));
    return controller == null
        ? moved
        : moved.withController(controller.unpack(directory.resolve("covertune-controller")));
  }
}
