package org.covertune.train.episode;

/** A policy on a front, with the mean cost that its search expects. */
public record TradeOff(Recommendation policy, double cost) {}
