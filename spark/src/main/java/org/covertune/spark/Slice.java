package org.covertune.spark;

import java.io.Serializable;
import java.util.List;
import org.covertune.train.EpisodeRequest;

/**
 * What one task is to run.
 *
 * @param bytes the most that its recorded outcomes may take together
 */
record Slice(List<EpisodeRequest> requests, long bytes) implements Serializable {}
