package dev.rowan.cluster;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A test that kills and restarts a cluster's processes again and again. It runs with {@code -Drowan.long=true}. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@Test
@EnabledIfSystemProperty(named = "rowan.long", matches = "true", disabledReason = "a long run: -Drowan.long=true")
@interface LongRun {}
