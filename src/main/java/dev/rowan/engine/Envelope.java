package dev.rowan.engine;

/** A command that carries another. {@link Once} is one too, but as a released class it declares these methods itself. */
sealed interface Envelope extends Command permits Scoped, Timed {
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
