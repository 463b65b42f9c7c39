/**
 * The OpenAPI document of one caller's tables. {@link dev.rowan.openapi.Document} makes it from openapi.yaml, whose
 * routes of rows it repeats for each table with the columns filled in.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.openapi;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
