package org.covertune.train.search.local;

final class T { static double p(String n, double d) { String s = System.getProperty("t." + n); return s == null ? d : Double.parseDouble(s); } }