package org.covertune.train.search.local;
import java.util.concurrent.ConcurrentHashMap;
import java.util.Map;

public final class T { public static final Map<String, Double> M = new ConcurrentHashMap<>(); static double p(String n, double d) { Double v = M.get(n); if (v == null) { String s = System.getProperty("t." + n); v = s == null ? d : Double.parseDouble(s); M.put(n, v);} return v; } }