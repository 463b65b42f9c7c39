package dev.rowan.cli;

import java.io.PrintStream;

/** What a command has of its process. */
record Terminal(Environment environment, PrintStream out, PrintStream err) {}
