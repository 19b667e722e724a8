package org.covertune.train.search.model;

/**
 * The size of action that a run's episodes show to be of use. Each is a share of the actions'
 * reach.
 *
 * @param useful scales the noise on a proposal's actions
 * @param searched bounds the policies that are searched
 * @param irrelevant from this size on an episode teaches nothing about useful actions; infinite if
 *     all episodes count
 */
record ActionSize(double useful, double searched, double irrelevant) {}
