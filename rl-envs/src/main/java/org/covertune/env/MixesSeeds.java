package org.covertune.env;

/**
 * An environment whose draws for neighbouring seeds are known to be independent, as NumPy's are.
 */
public interface MixesSeeds {}
