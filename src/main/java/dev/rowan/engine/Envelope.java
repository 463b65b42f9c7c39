package dev.rowan.engine;

/** A command that carries another, and says something about how it is applied. */
sealed interface Envelope extends Command permits Once, Scoped, Timed {
    Command command();

    @Override
    default Command bare() {
        return command().bare();
    }

    @Override
    default boolean fitsLog() {
        return command().fitsLog();
    }

    @Override
    default boolean dryRun() {
        return command().dryRun();
    }
}
