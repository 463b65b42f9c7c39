openapi: 3.0.3
info:
  title: Rowan
  version: "1"
  description: |
    Durable, ordered, typed tables behind HTTP.

    - A write is answered only once it is on disk, and happens whole or not at all.
    - A JSON body is read whatever its `Content-Type`, in UTF-8 or UTF-16, gzipped or not.
    - Replies of many rows are gzipped for a client that sends `Accept-Encoding: gzip`.
    - Where a reply comes in several formats, each has the schema of its JSON form. Read the others as text or bytes.
    - Under `/v1`, a query parameter that a route does not take is a 400.
    - Every error is an RFC 9457 problem with a stable `code`.
servers:
  - url: /
security:
  - bearer: []
  - {}
tags:
  - {name: rows, description: Reading and changing rows}
  - {name: tables, description: "Tables, columns and indexes"}
  - {name: changes, description: Following tables as they change}
  - {name: jobs, description: "Long work, which runs beside other writes"}
  - {name: access, description: "Keys, and what a caller may do"}
  - {name: inside, description: The trees and their pages}
  - {name: service, description: "Health, metrics, backup and the pages for people"}

paths:
  /v1/tables:
    get:
      tags: [tables]
      operationId: listTables
      summary: List the tables
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: Every definition, in name order
          content:
            application/json:
              schema: {$ref: "#/components/schemas/TableList"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      tags: [tables]
      operationId: createTable
      summary: Create a table
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Table"}
            example:
              name: notes
              key: [id]
              columns: [{name: id, type: integer}, {name: body, type: text}, {name: due, type: date, nullable: true}]
      responses:
        "201": {$ref: "#/components/responses/Definition"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}:
    parameters:
      - $ref: "#/components/parameters/table"
    get:
      tags: [tables]
      operationId: getTable
      summary: Get a definition, which can be posted again as it is
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200": {$ref: "#/components/responses/Definition"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      tags: [tables]
      operationId: declareTable
      summary: Create a table, or add what it lacks
      description: >-
        The definition may leave out its `name`.
        Adds the missing columns, indexes and references, and takes the settings over; one that is left out is removed.
        If the table has what the definition lacks or states otherwise, a 409 `schema_conflict` lists it and nothing changes.
      parameters:
        - {name: dryRun, in: query, description: Answers as usual and changes nothing, schema: {type: boolean}}
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Table"}
            example: {name: notes, key: [id], columns: [{name: id, type: integer}, {name: body, type: text}]}
      responses:
        "200": {$ref: "#/components/responses/Definition"}
        "201": {$ref: "#/components/responses/Definition"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      tags: [tables]
      operationId: configureTable
      summary: Rename a table, or change its settings
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/TableChange"}
            example: {name: members}
      responses:
        "200": {$ref: "#/components/responses/Definition"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [tables]
      operationId: dropTable
      summary: Drop a table and free its pages
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Dropped}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/columns:
    post:
      tags: [tables]
      operationId: addColumn
      summary: Add a column
      description: It must be nullable, or have a `default` or `generate`, which gives the stored rows their value.
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Column"}
            example: {name: born, type: date, nullable: true}
      responses:
        "201": {$ref: "#/components/responses/Definition"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/columns/{column}:
    parameters:
      - $ref: "#/components/parameters/table"
      - {name: column, in: path, required: true, schema: {type: string}, example: born}
    patch:
      tags: [tables]
      operationId: changeColumn
      summary: Rename a column, or change its type or rules
      description: >-
        If a stored row does not fit, a 422 `invalid_row` gives its `key` and nothing changes. A new default leaves
        stored rows alone. A key column keeps its type.
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ColumnChange"}
            example: {name: birthday}
      responses:
        "200": {$ref: "#/components/responses/Definition"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [tables]
      operationId: dropColumn
      summary: Drop a column
      description: >-
        409 `in_use` while the key, an index, a reference or a setting names it.
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Dropped}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/references:
    post:
      tags: [tables]
      operationId: addReference
      summary: Add a reference, which the stored rows must keep
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Reference"}
            example: {name: customer, columns: [customer_id], table: customers}
      responses:
        "201": {$ref: "#/components/responses/Definition"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/references/{reference}:
    delete:
      tags: [tables]
      operationId: dropReference
      summary: Drop a reference
      parameters:
        - $ref: "#/components/parameters/table"
        - {name: reference, in: path, required: true, schema: {type: string}, example: customer}
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Dropped}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/indexes:
    post:
      tags: [tables]
      operationId: createIndex
      summary: Build an index over the existing rows
      description: The table takes writes meanwhile. Rows that break `unique` give a 409; nulls never collide.
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Index"}
            example: {name: by_email, columns: [email], unique: true}
      responses:
        "201": {$ref: "#/components/responses/Definition"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/indexes/{index}:
    delete:
      tags: [tables]
      operationId: dropIndex
      summary: Drop an index
      parameters:
        - $ref: "#/components/parameters/table"
        - {name: index, in: path, required: true, schema: {type: string}, example: by_email}
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Dropped}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/rows:
    parameters:
      - $ref: "#/components/parameters/table"
    get:
      tags: [rows]
      operationId: selectRows
      summary: Select rows, streamed from one snapshot
      description: A reply that fails in mid-stream aborts the connection, so it never looks complete.
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - name: sort
          in: query
          description: >-
            Any columns but `json` ones, also those of a referred row, as in `customer.country`. Nulls are least. Ties fall
            to the key, in the last direction; those of one sort on the first column of an index fall to its other
            columns first.
          schema: {type: array, items: {type: string}}
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - {name: total, in: query, schema: {type: boolean}, description: "A JSON page also has `total`, the number of rows in all pages."}
        - $ref: "#/components/parameters/select"
        - $ref: "#/components/parameters/embed"
        - name: format
          in: query
          description: Overrides `Accept`. `tutorial` and `course` give the whole tree as a classic file.
          schema: {type: string, enum: [json, ndjson, csv, tsv, xlsx, tutorial, course]}
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200": {$ref: "#/components/responses/Rows"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      tags: [rows]
      operationId: insertRows
      summary: Insert a row, or an array of rows in order
      description: >-
        If the key is one integer column and is left out, the row gets one more than the highest key that the table
        has ever held.
      parameters:
        - $ref: "#/components/parameters/onConflict"
        - $ref: "#/components/parameters/onIndex"
        - $ref: "#/components/parameters/increment"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {description: "A row, or an array of rows"}
            examples:
              row: {value: {username: ada, email: ada@example.com}}
              array: {value: [{id: 7, username: bo, email: bo@example.com}, {username: cy, email: cy@example.com}]}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "201":
          description: >-
            For a row, that row. For an array, `inserted`, `updated`, `ignored` and, where it assigned or generated any, `keys`. A
            row that `onConflict` found in place gets a 200.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            Location: {schema: {type: string}, description: The row's URL}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Row"}
              examples:
                row: {value: {id: 1, username: ada, email: ada@example.com}}
                array: {value: {inserted: 2, updated: 0, ignored: 0, keys: [8]}}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      tags: [rows]
      operationId: patchRows
      summary: Change the rows that the filters match, or claim the first of them
      description: The rows are chosen and changed in one step, so two workers never claim one row. Key columns cannot be set.
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/all"
        - $ref: "#/components/parameters/firstRows"
        - $ref: "#/components/parameters/firstBy"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/returning"
        - $ref: "#/components/parameters/increments"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        description: May be left out if there are increments.
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Row"}
            example: {worker: w7}
      responses:
        "200":
          description: How many matched
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Updated"}
              example: {updated: 1, rows: [{id: 12, task: resize, worker: w7}]}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [rows]
      operationId: deleteRows
      summary: Delete the rows that the filters match, or the first of them
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/all"
        - $ref: "#/components/parameters/firstRows"
        - $ref: "#/components/parameters/firstBy"
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/returning"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "200":
          description: How many there were
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Deleted"}
              example: {deleted: 80}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/rows/{key}:
    parameters:
      - $ref: "#/components/parameters/table"
      - $ref: "#/components/parameters/key"
      - $ref: "#/components/parameters/ifMatch"
      - $ref: "#/components/parameters/ifNoneMatch"
    get:
      tags: [rows]
      operationId: getRow
      summary: Get a row
      parameters:
        - $ref: "#/components/parameters/select"
        - $ref: "#/components/parameters/embed"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "304": {description: The row still has the given ETag}
        default: {$ref: "#/components/responses/Problem"}
    put:
      tags: [rows]
      operationId: putRow
      summary: Create or replace a row
      description: Key columns may be left out of the body; if present, they must agree with the path.
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Row"}
            example: {username: ada, email: ada@example.com}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "201": {$ref: "#/components/responses/Row"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      tags: [rows]
      operationId: patchRow
      summary: Change some of a row's columns, or add to them
      description: With filters, 412 unless the row matches them.
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/increments"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        description: May be left out if there are increments.
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Row"}
            example: {email: ada@example.org}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [rows]
      operationId: deleteRow
      summary: Delete a row
      description: With filters, 412 unless the row matches them. It can be a job only if references cascade from its table.
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Deleted}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  # A client encodes a slash inside a parameter, so each segment of a key needs its own.
  /v1/tables/{table}/rows/{key}/{key2}:
    parameters:
      - $ref: "#/components/parameters/table"
      - $ref: "#/components/parameters/key"
      - $ref: "#/components/parameters/key2"
      - $ref: "#/components/parameters/ifMatch"
      - $ref: "#/components/parameters/ifNoneMatch"
    get:
      tags: [rows]
      operationId: getRowByTwo
      summary: Get a row whose key has two columns
      parameters:
        - $ref: "#/components/parameters/select"
        - $ref: "#/components/parameters/embed"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "304": {description: The row still has the given ETag}
        default: {$ref: "#/components/responses/Problem"}
    put:
      tags: [rows]
      operationId: putRowByTwo
      summary: Create or replace a row whose key has two columns
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Row"}}}, required: true}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "201": {$ref: "#/components/responses/Row"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      tags: [rows]
      operationId: patchRowByTwo
      summary: Change a row whose key has two columns
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/increments"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Row"}}}}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [rows]
      operationId: deleteRowByTwo
      summary: Delete a row whose key has two columns
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Deleted}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/rows/{key}/{key2}/{key3}:
    parameters:
      - $ref: "#/components/parameters/table"
      - $ref: "#/components/parameters/key"
      - $ref: "#/components/parameters/key2"
      - $ref: "#/components/parameters/key3"
      - $ref: "#/components/parameters/ifMatch"
      - $ref: "#/components/parameters/ifNoneMatch"
    get:
      tags: [rows]
      operationId: getRowByThree
      summary: Get a row whose key has three columns
      parameters:
        - $ref: "#/components/parameters/select"
        - $ref: "#/components/parameters/embed"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "304": {description: The row still has the given ETag}
        default: {$ref: "#/components/responses/Problem"}
    put:
      tags: [rows]
      operationId: putRowByThree
      summary: Create or replace a row whose key has three columns
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Row"}}}, required: true}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        "201": {$ref: "#/components/responses/Row"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      tags: [rows]
      operationId: patchRowByThree
      summary: Change a row whose key has three columns
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/increments"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Row"}}}}
      responses:
        "200": {$ref: "#/components/responses/Row"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [rows]
      operationId: deleteRowByThree
      summary: Delete a row whose key has three columns
      parameters:
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "204": {description: Deleted}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/count:
    get:
      tags: [rows]
      operationId: countRows
      summary: Count the rows that the filters match
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The count or, with `explain=true`, the plan
          headers:
            Rowan-Position: {$ref: "#/components/headers/Rowan-Position"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Count"}
              example: {count: 14}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/query:
    post:
      tags: [rows]
      operationId: queryRows
      summary: Select rows, with the parameters in a JSON body
      description: It counts as a read. A parameter in the URL takes the place of the body's, so a `Link` is followed by posting the same body to it.
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/after"
        - {name: format, in: query, schema: {type: string}, description: As in the body.}
        - $ref: "#/components/parameters/consistency"
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Query"}
            example:
              where: {or: [{column: id, op: in, value: [1, 7]}, {column: email, op: suffix, value: "@example.com"}]}
              sort: [username]
              limit: 20
              total: true
      responses:
        "200": {$ref: "#/components/responses/Rows"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/aggregate:
    get:
      tags: [rows]
      operationId: aggregateRows
      summary: Count, sum and compare the rows that the filters match, in groups
      description: >-
        Nulls are skipped. Over no values each result is null, and `count` and `distinct` are 0. A result is named `count`, or
        by its kind, a dot and its column, as in `sum.amount` and `group.state`. A column may be one of a referred row, as
        in `group=customer.country`.
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - {name: group, in: query, schema: {type: array, items: {type: string}}, description: "Null is a group. Without any, there is one row."}
        - name: bucket.COLUMN
          in: query
          style: form
          explode: true
          description: >-
            For a grouped column: `hour`, `day`, `week` (from Monday), `month` or `year` of a date or timestamp, or a width
            for a number. The group's value is the bucket's start.
          schema: {type: object, additionalProperties: {type: string}}
          example: {}
        - {name: zone, in: query, schema: {type: string}, description: "Of the buckets of timestamps, such as `Europe/Paris`. UTC by default."}
        - {name: sum, in: query, schema: {type: array, items: {type: string}}, description: "Exact at any size for integers and decimals, and rounded once for floats."}
        - {name: avg, in: query, schema: {type: array, items: {type: string}}, description: A float.}
        - {name: min, in: query, schema: {type: array, items: {type: string}}}
        - {name: max, in: query, schema: {type: array, items: {type: string}}}
        - {name: distinct, in: query, schema: {type: array, items: {type: string}}, description: The number of different values.}
        - name: having.COLUMN
          in: query
          style: form
          explode: true
          description: Filters on results, such as `having.count=gte.3` and `having.sum.amount=lt.100`.
          schema: {type: object, additionalProperties: {type: string}}
          example: {having.count: gte.1}
        - {name: sort, in: query, schema: {type: array, items: {type: string}}, description: "Results. Ties fall to the groups' own order, which is that of their values."}
        - $ref: "#/components/parameters/order"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - {name: format, in: query, schema: {type: string, enum: [json, ndjson, csv, tsv, xlsx]}, description: Overrides `Accept`.}
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/explain"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The groups or, with `explain=true`, the plan
          headers:
            Rowan-Position: {$ref: "#/components/headers/Rowan-Position"}
            Link: {$ref: "#/components/headers/Link"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/GroupPage"}
              example: {rows: [{group: {state: WA}, count: 3, sum: {amount: 10}}], next: null}
            application/x-ndjson:
              schema: {$ref: "#/components/schemas/GroupPage"}
            text/csv:
              schema: {$ref: "#/components/schemas/GroupPage"}
              example: "state,count,sum.amount\r\nWA,3,10\r\n"
            text/tab-separated-values:
              schema: {$ref: "#/components/schemas/GroupPage"}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {$ref: "#/components/schemas/GroupPage"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/batch:
    post:
      tags: [rows]
      operationId: batch
      summary: Apply operations across tables, all or nothing
      description: Later operations see earlier ones. An error's `index` is the failing operation's position.
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Batch"}
            example:
              operations:
                - {op: put, table: users, row: {id: 2, username: bo, email: bo@example.com}}
                - {op: delete, table: users, key: [2]}
      responses:
        "200":
          description: One result for each operation
          content:
            application/json:
              schema: {$ref: "#/components/schemas/BatchResults"}
              example: {results: [{status: 201, key: [2], etag: '"5d1c0e7a9b3f2a41"'}, {status: 204, key: [2], etag: null}]}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/import:
    post:
      tags: [rows]
      operationId: importFile
      summary: Import a file, all or nothing, creating the table if it is absent
      description: >-
        Takes CSV, TSV, a JSON array, `{"rows": […]}`, a JSON document with one array of objects, NDJSON, an Excel
        workbook or a classic file, gzipped or not, and tells them apart by content. An error gives the `line` and
        `column` in the file. It and the reply's `notes` name the parameters that settle what the file does not.
      parameters:
        - $ref: "#/components/parameters/table"
        - name: key
          in: query
          description: A new table's key. By default a unique column called `id` or `rowid`, or else an added `rowid`.
          schema: {type: array, items: {type: string}}
        - $ref: "#/components/parameters/onConflict"
        - $ref: "#/components/parameters/onIndex"
        - $ref: "#/components/parameters/increment"
        - {name: dryRun, in: query, schema: {type: boolean}, description: "Report what would happen, and store nothing."}
        - {name: sample, in: query, schema: {type: integer, minimum: 1, maximum: 100}, description: "With `dryRun`, the reply also has so many of the first rows, as they were read."}
        - {name: format, in: query, schema: {type: string, enum: [json, ndjson, csv, tsv, xlsx, tutorial, course]}}
        - {name: encoding, in: query, schema: {type: string}, description: Such as `windows-1251`.}
        - {name: delimiter, in: query, schema: {type: string}, description: "One character, or `tab`, `comma`, `semicolon`, `pipe` or `space`."}
        - {name: decimal, in: query, schema: {type: string}, description: "`point` or `comma`, or the mark itself."}
        - {name: dateOrder, in: query, schema: {type: string, enum: [dmy, mdy, ymd]}}
        - {name: sheet, in: query, schema: {type: string}, description: Of a workbook. By default its only sheet with cells.}
        - name: path
          in: query
          description: Where a JSON document keeps its rows, one member or array position a level.
          schema: {type: array, items: {type: string}}
        - {name: header, in: query, schema: {type: string}, description: "The line that names the columns, from 1, or `none`."}
        - {name: skipFirst, in: query, schema: {type: integer, minimum: 0}, description: "Leave out so many rows below the header, such as units."}
        - {name: skipLast, in: query, schema: {type: integer, minimum: 0}, description: "Leave out so many rows at the end. 0 says that every line is a row."}
        - {name: comment, in: query, schema: {type: string}, description: "Skip the lines that start so, such as `#`."}
        - {name: quote, in: query, schema: {type: string, enum: [double, single, none]}}
        - {name: escape, in: query, schema: {type: string, enum: [backslash, none]}}
        - name: "null"
          in: query
          description: An unquoted cell that stands for null, such as `NA`.
          allowEmptyValue: true
          schema: {type: array, items: {type: string}}
        - name: type.COLUMN
          in: query
          description: "`type.COLUMN=TYPE` gives a new table's column its type. Asked for a number, `$1,200.50` and `(3.00)` are read too."
          style: form
          explode: true
          schema: {type: object, additionalProperties: {type: string}}
          example: {}
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      requestBody:
        required: true
        description: The file's own bytes. A client that writes every body as JSON must be told to send it as it is.
        content:
          application/octet-stream:
            schema: {type: string, format: binary}
      responses:
        "200":
          description: What was stored, and what was inferred or skipped
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Imported"}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/changes:
    get:
      tags: [changes]
      operationId: followChanges
      summary: The changes after a position, in commit order
      description: |
        The tables must have the `changes` setting. The changes after a select's `Rowan-Position` are exactly those that
        it does not show. Filters need a single table, and cannot be `related` ones. A row that enters them is an
        `insert`, and one that leaves a `delete`. After a `reset`, read the table again.

        With `Accept: text/event-stream` the reply stays open, and `limit` and `wait` have no effect. Each change is an
        unnamed event whose `id` is its position. An event named `position` comes at once and every 15 seconds.
      parameters:
        - {name: table, in: query, required: true, explode: true, schema: {type: array, items: {type: string}, maxItems: 256}, description: Repeatable.}
        - {name: after, in: query, schema: {type: string}, description: "A position. Without one, the feed starts now."}
        - {name: limit, in: query, schema: {type: integer, format: int64, minimum: 1, default: 1000}, description: The page ends with the transaction that reaches this many changes.}
        - {name: wait, in: query, schema: {type: integer, minimum: 0, maximum: 60, default: 0}, description: Seconds to wait if there is no change yet.}
        - $ref: "#/components/parameters/filters"
        - $ref: "#/components/parameters/related"
        - $ref: "#/components/parameters/where"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/searchIn"
        - $ref: "#/components/parameters/consistency"
        - {name: Last-Event-ID, in: header, schema: {type: string}, description: "For a stream, it takes the place of `after`."}
      responses:
        "200":
          description: The changes
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ChangePage"}
            text/event-stream:
              schema: {$ref: "#/components/schemas/ChangePage"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/jobs:
    get:
      tags: [jobs]
      operationId: listJobs
      summary: The running jobs, then those that ended in the last 24 hours, each newest first
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The jobs
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JobList"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/jobs/{job}:
    parameters:
      - {name: job, in: path, required: true, schema: {type: string}, example: 19b3f0c52e1a07f3}
    get:
      tags: [jobs]
      operationId: getJob
      summary: A job's progress and, once it has ended, its result
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The job
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [jobs]
      operationId: cancelJob
      summary: Cancel a job, so that nothing of it is applied
      description: A job that is done or has failed gives 409 `too_late`.
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      responses:
        "204": {description: Cancelled}
        default: {$ref: "#/components/responses/Problem"}

  /v1/compact:
    post:
      tags: [jobs]
      operationId: compact
      summary: Shrink the data file in place, while every table is read and written
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/prefer"
      responses:
        "200":
          description: The file's size. The space comes back with the next checkpoint, once older reads have ended.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Compacted"}
              example: {fileBytesBefore: 743440384, fileBytes: 24576}
        "202": {$ref: "#/components/responses/Accepted"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/keys:
    get:
      tags: [access]
      operationId: listKeys
      summary: List the keys, without their secrets
      description: Like the other routes of keys, it needs `ROWAN_TOKEN`.
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: Every key, in name order, expired ones too
          content:
            application/json:
              schema:
                type: object
                required: [keys]
                properties:
                  keys: {type: array, items: {$ref: "#/components/schemas/Key"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      tags: [access]
      operationId: createKey
      summary: Create a key, and get its secret this once
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Key"}
            example:
              name: billing
              grants: [{table: orders, actions: [read, insert], match: {tenant: acme}}]
      responses:
        "201":
          description: The key, which works on every node from now on
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Key"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/keys/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: billing}
    delete:
      tags: [access]
      operationId: revokeKey
      summary: Revoke a key on every node, and end its streams
      parameters:
        - $ref: "#/components/parameters/idempotencyKey"
      responses:
        "204": {description: Revoked}
        default: {$ref: "#/components/responses/Problem"}

  /v1/me:
    get:
      tags: [access]
      operationId: getCaller
      summary: Who the caller is, and their grants
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: A key's own grants, then those from tables' `access`, with the values of the claims
          content:
            application/json:
              schema:
                type: object
                required: [kind, name, grants]
                properties:
                  kind: {type: string, enum: [token, key, user, anyone]}
                  name: {type: string, nullable: true, description: "The key's name, or the user's `sub`"}
                  grants: {type: array, items: {$ref: "#/components/schemas/Grant"}}
              example: {kind: user, name: ann, grants: [{table: todos, actions: [read], match: {owner: ann}}]}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/metadata:
    get:
      tags: [inside]
      operationId: getTableMetadata
      summary: The size and shape of a table's trees
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The table's own tree, and the same for each index
          content:
            application/json:
              schema: {$ref: "#/components/schemas/TreeMetadata"}
              example:
                {name: users, rows: 14, pages: 3, height: 2, leafPages: 2, internalPages: 1, overflowPages: 0,
                 rootPage: 3, pageSize: 4096, fill: 0.5385, indexes: []}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/tree:
    get:
      tags: [inside]
      operationId: getTree
      summary: Dump a tree or a subtree, streamed
      parameters:
        - $ref: "#/components/parameters/table"
        - {name: format, in: query, schema: {type: string, enum: [json, text, dot]}}
        - {name: depth, in: query, schema: {type: integer, minimum: 1}, description: How many levels; 1 is the top node alone.}
        - {name: page, in: query, schema: {type: integer}, description: The node to start at.}
        - {name: index, in: query, schema: {type: string}, description: "An index's tree, whose keys are its columns and then the row's key."}
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The top node
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Node"}
              example: {page: 3, type: leaf, fill: 0.2308, keys: [1, 2, 3], prev: null, next: null}
            text/plain:
              schema: {$ref: "#/components/schemas/Node"}
              example: "Tree:\n- leaf (size 2)\n  - 1\n  - 2\n"
            text/vnd.graphviz:
              schema: {$ref: "#/components/schemas/Node"}
        default: {$ref: "#/components/responses/Problem"}

  /v1/tables/{table}/locate/{key}:
    get:
      tags: [inside]
      operationId: locateKey
      summary: The pages from the root to the leaf where a key is, or would be
      parameters:
        - $ref: "#/components/parameters/table"
        - $ref: "#/components/parameters/key"
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The path
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Located"}
              example: {found: true, path: [3, 5]}
        default: {$ref: "#/components/responses/Problem"}

  /v1/metadata:
    get:
      tags: [inside]
      operationId: getMetadata
      summary: The data file's format and size, and how far behind its archive is
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: As of the last commit
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Metadata"}
              example: {formatVersion: 2, pageSize: 4096, pages: 6, freePages: 0, fileBytes: 24576, maxKeyBytes: 1006}
        default: {$ref: "#/components/responses/Problem"}

  /v1/pages/{page}:
    get:
      tags: [inside]
      operationId: getPage
      summary: Any page, decoded
      parameters:
        - {name: page, in: path, required: true, schema: {type: integer, minimum: 0}, example: 3}
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: Its header and cells
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Page"}
              example:
                page: 3
                type: internal
                table: users
                index: null
                header: {count: 1, prefixBytes: 0, usedBytes: 12, freeBytes: 4064, rightChild: 5}
                cells: [{bytes: 12, key: 7, child: 4}]
        default: {$ref: "#/components/responses/Problem"}

  /v1/check:
    get:
      tags: [inside]
      operationId: check
      summary: Verify every checksum, invariant, count and index
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The problems, each with its invariant and page
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CheckReport"}
              example: {ok: true, problems: []}
        default: {$ref: "#/components/responses/Problem"}

  /v1/backup:
    get:
      tags: [service]
      operationId: backup
      summary: One consistent copy of the database, while writes go on
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: A file for the `restore` command
          content:
            application/octet-stream:
              schema: {type: string, format: binary}
        default: {$ref: "#/components/responses/Problem"}

  /v1/cluster:
    get:
      tags: [service]
      operationId: getCluster
      summary: The cluster as this node sees it; 404 on a single node
      responses:
        "200":
          description: This node, the leader and all the peers
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Cluster"}
              example: {node: a, leader: a, role: leader, appliedIndex: 12, formatVersion: 2, peers: [a],
                        addresses: {a: "a:7000"}}
        default: {$ref: "#/components/responses/Problem"}

  /v1/cluster/members:
    post:
      tags: [service]
      operationId: addMember
      summary: Add a node that was started with --join; 404 on a single node
      description: >
        Answers once the node has caught up and votes, however long that takes. Members change one at a time; a second
        change, or a node that cannot join, gets 409 `membership_conflict`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [id, address]
              additionalProperties: false
              properties:
                id: {type: string, pattern: "^[A-Za-z0-9_-]{1,63}$", description: Its --node}
                address: {type: string, description: "HOST:PORT of its Raft port"}
            example: {id: d, address: "d:7000"}
      responses:
        "201":
          description: The cluster, with the new member
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Cluster"}
              example: {node: a, leader: a, role: leader, appliedIndex: 14, formatVersion: 2, peers: [a, d],
                        addresses: {a: "a:7000", d: "d:7000"}}
        default: {$ref: "#/components/responses/Problem"}

  /v1/cluster/members/{id}:
    delete:
      tags: [service]
      operationId: removeMember
      summary: Remove a member, be it dead or the leader; 404 on a single node
      description: Gets 409 `membership_conflict` unless most of the remaining members are up.
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}, example: d}
      responses:
        "204": {description: It is no longer a member}
        default: {$ref: "#/components/responses/Problem"}

  /healthz:
    get:
      tags: [service]
      operationId: healthz
      summary: Whether the engine is alive; a 503 asks for a restart
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}

  /readyz:
    get:
      tags: [service]
      operationId: readyz
      summary: Whether writes are accepted; if not, a 503 says why
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}

  /metrics:
    get:
      tags: [service]
      operationId: metrics
      summary: Metrics for Prometheus
      responses:
        "200":
          description: Rowan's own series start with `rowan_`
          content:
            text/plain:
              schema: {type: string}
              example: "rowan_queue_depth 0.0\n"
        default: {$ref: "#/components/responses/Problem"}

  /v1/openapi.json:
    get:
      tags: [service]
      operationId: typedSpecification
      summary: This document for the caller's tables as they are now, with schemas and paths for each
      description: Generate clients from it. It leaves out the tables, relations and actions that the caller is not granted.
      parameters:
        - $ref: "#/components/parameters/consistency"
      responses:
        "200":
          description: The specification
          content:
            application/json:
              schema: {type: object, additionalProperties: true}
        default: {$ref: "#/components/responses/Problem"}

  /openapi.yaml:
    get:
      tags: [service]
      operationId: specification
      summary: This document
      security: []
      responses:
        "200":
          description: The specification
          content:
            application/yaml:
              schema: {type: string, format: binary}
        default: {$ref: "#/components/responses/Problem"}

  /docs:
    get:
      tags: [service]
      operationId: reference
      summary: This document as a page
      security: []
      responses:
        "200": {$ref: "#/components/responses/Html"}
        default: {$ref: "#/components/responses/Problem"}

  /:
    get:
      tags: [service]
      operationId: explorer
      summary: The explorer
      security: []
      responses:
        "200": {$ref: "#/components/responses/Html"}
        default: {$ref: "#/components/responses/Problem"}

  /assets/{file}:
    get:
      tags: [service]
      operationId: asset
      summary: A script, style sheet or image of those two pages
      security: []
      parameters:
        - {name: file, in: path, required: true, schema: {type: string}, example: docs.js}
      responses:
        "200": {$ref: "#/components/responses/Asset"}
        "304": {description: The file still has the given ETag}
        default: {$ref: "#/components/responses/Problem"}

  /assets/{folder}/{file}:
    get:
      tags: [service]
      operationId: explorerModule
      summary: A script or style sheet of one part of the explorer
      security: []
      parameters:
        - {name: folder, in: path, required: true, schema: {type: string}, example: core}
        - {name: file, in: path, required: true, schema: {type: string}, example: api.js}
      responses:
        "200": {$ref: "#/components/responses/Asset"}
        "304": {description: The file still has the given ETag}
        default: {$ref: "#/components/responses/Problem"}

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: |
        `ROWAN_TOKEN`, for reads `ROWAN_READ_TOKEN`, a key's secret, or a user's JWT. Not needed where the server has
        neither token, or a table's `access` admits anyone. For a key or a user, a table without a grant is a 404, and
        rows outside a `match` are absent. A write of a row that they may not read answers with its key alone, or with
        `{}` for a stored row that `on` found.

  parameters:
    table: {name: table, in: path, required: true, schema: {type: string}, example: users}
    key:
      name: key
      in: path
      required: true
      description: >-
        One percent-encoded segment for each key column; `+` is a plus sign. A key that no URL can carry (empty, `.`,
        `..`, holding NUL) is reached by a filter or a batch.
      schema: {type: string}
      example: "1"
    key2: {name: key2, in: path, required: true, schema: {type: string}, description: The key's second column.}
    key3: {name: key3, in: path, required: true, schema: {type: string}, description: The key's third column.}
    ifMatch: {name: If-Match, in: header, schema: {type: string}, description: "Only if the row has one of these ETags, or with `*` exists; else 412. A tag that a proxy made weak counts."}
    ifNoneMatch: {name: If-None-Match, in: header, schema: {type: string}, description: "The opposite; else 304 for a read and 412 for a write."}
    filters:
      name: filters
      in: query
      style: form
      explode: true
      description: >-
        Parameters of the form `where.COLUMN=OP.VALUE`, combined with AND. The schema `Filters` lists the operators. In a
        URL one may be repeated; an object holds one for each column, and `where` holds any condition.
      schema: {type: object, additionalProperties: {type: string}}
      example: {where.id: gte.1}
    related:
      name: related
      in: query
      style: form
      explode: true
      description: >-
        Parameters of the form `related.RELATION.COLUMN=OP.VALUE`, with the operators of `where.COLUMN`: some related row
        matches. Those on one relation test the same row. A name may follow up to three relations.
      schema: {type: object, additionalProperties: {type: string}}
      example: {}
    embed:
      name: embed
      in: query
      description: >-
        Relations, or paths of up to three such as `items.product`. The row gains the referred row or null, or the array
        of referring rows in key order, and has no ETag. Only in JSON and NDJSON.
      schema: {type: array, items: {type: string}}
    where:
      name: where
      in: query
      description: A `Condition` as JSON text, which combines with the other filters by AND.
      schema: {type: string}
    search:
      name: search
      in: query
      description: >-
        Each of these words begins a word of the row, without regard to case and accents. Punctuation only separates
        words. Without words it is no filter on a read, and a 400 on a write.
      schema: {type: string}
    searchIn: {name: searchIn, in: query, schema: {type: array, items: {type: string}}, description: The columns to search. All text columns by default.}
    order: {name: order, in: query, schema: {type: array, items: {type: string, enum: [asc, desc]}}, description: "One for all the sorts, or one for each. Ascending by default."}
    limit: {name: limit, in: query, schema: {type: integer, format: int64, minimum: 1}, description: The most rows in this page.}
    after: {name: after, in: query, schema: {type: string}, description: "The last page's `next`, with the same filters, sort and order."}
    select: {name: select, in: query, schema: {type: array, items: {type: string}}, description: "Only these columns, separated by commas or repeated."}
    raw: {name: raw, in: query, schema: {type: boolean}, description: "In CSV, no apostrophe guards text that a spreadsheet would run as a formula."}
    explain: {name: explain, in: query, schema: {type: boolean}, description: "Say how the rows would be found, instead of finding them."}
    onConflict:
      name: onConflict
      in: query
      description: What to do where a key exists. `merge` changes only the given columns. Any other clash in a unique index is a 409.
      schema: {type: string, enum: [error, ignore, replace, merge]}
    onIndex: {name: "on", in: query, schema: {type: string}, description: "A unique index, which `onConflict` looks at instead of the key. The stored row keeps its key."}
    increment: {name: increment, in: query, schema: {type: array, items: {type: string}}, description: "With `onConflict=merge`, the columns whose sent value is added to the stored one."}
    increments:
      name: increments
      in: query
      style: form
      explode: true
      description: >-
        Parameters of the form `increment.COLUMN=AMOUNT`, which add to a number. A null counts as 0. A sum past the
        column's `min`, `max` or type is a 422.
      schema: {type: object, additionalProperties: {type: string}}
      example: {}
    all: {name: all, in: query, schema: {type: boolean}, description: Needed to change rows without a filter.}
    firstRows: {name: limit, in: query, schema: {type: integer, format: int64, minimum: 1}, description: Only so many of the first rows.}
    firstBy: {name: sort, in: query, schema: {type: array, items: {type: string}}, description: "Which rows are the first, as in a select. Needs `limit`."}
    returning: {name: returning, in: query, schema: {type: boolean}, description: "Adds `rows` in the sort's order, as they are after a PATCH or were before a DELETE. Needs a `limit` of at most 1,000, and the rows may take 16 MiB."}
    consistency:
      name: consistency
      in: query
      description: In a cluster, `stale` reads this node's copy without asking the leader. No effect on one node.
      schema: {type: string, enum: [linearizable, stale]}
    idempotencyKey:
      name: Idempotency-Key
      in: header
      description: >-
        For 24 hours, a repeat gets the first reply. Another request with this key gets a 422, unless the first was
        refused.
      schema: {type: string, minLength: 1, maxLength: 255}
    prefer:
      name: Prefer
      in: header
      description: With `respond-async`, the reply is a 202 as soon as the work is on disk as a job, whatever its size.
      schema: {type: string, enum: [respond-async]}

  headers:
    ETag: {schema: {type: string}, description: Changes whenever the row does}
    Rowan-Position: {schema: {type: string}, description: "If the table records its changes, where those begin that this reply does not show"}
    Link: {schema: {type: string}, description: 'The next page in another format than JSON, as `<…>; rel="next"`'}

  responses:
    Rows:
      description: The rows or, with `explain=true`, the plan
      headers:
        Rowan-Position: {$ref: "#/components/headers/Rowan-Position"}
        Link: {$ref: "#/components/headers/Link"}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/RowPage"}
          example: {rows: [{id: 1, username: ada, email: ada@example.com}], next: null}
        application/x-ndjson:
          schema: {$ref: "#/components/schemas/RowPage"}
        text/csv:
          schema: {$ref: "#/components/schemas/RowPage"}
          example: "id,username,email\r\n1,ada,ada@example.com\r\n"
        text/tab-separated-values:
          schema: {$ref: "#/components/schemas/RowPage"}
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
          schema: {$ref: "#/components/schemas/RowPage"}
        application/octet-stream:
          schema: {$ref: "#/components/schemas/RowPage"}
    Problem:
      description: |
        | Status | `code` | When |
        |---|---|---|
        | 400 | `malformed`, `bad_parameter` | A body that cannot be parsed; a parameter |
        | 401, 403 | `unauthorized`, `forbidden` | No valid token; an action that is not granted, a row left outside a `match`, a write from another web origin, or a foreign `Host` |
        | 404, 405 | `not_found`, `method_not_allowed` | No such table, row or route; the wrong method |
        | 409 | `duplicate_key`, `already_exists` | A key or unique index; a name |
        | 409 | `missing_reference`, `still_referenced` | A row would refer to one that is not there; a `restrict` reference holds the row |
        | 409 | `in_use`, `schema_conflict` | What is to be dropped is still needed; the table has what the definition lacks or states otherwise |
        | 409 | `upgrade_pending` | The request needs a newer format than some member of the cluster runs |
        | 409 | `membership_conflict` | The change of members cannot be made now, or as asked |
        | 409 | `too_late`, `cancelled` | The job to cancel has ended; the request's own job was cancelled |
        | 409 | `changes_off` | The table does not record its changes |
        | 410 | `position_gone` | Not every change after the position can be given; read the table again |
        | 412 | `precondition_failed` | `If-Match`, `If-None-Match`, `ifMatch`, the filters of a write of one row, or an operation's `where` |
        | 413, 414, 431 | `too_large` | The request, its URL or its headers are past a size limit |
        | 422 | `invalid_row`, `invalid_schema`, `invalid_file`, `ambiguous`, `idempotency_mismatch` | Well formed, but not acceptable |
        | 429 | `rate_limited` | A user or stranger is past a limit on requests, streams, jobs or a query's work. See `Retry-After` |
        | 500 | `corrupt`, `internal` | Damage, naming the page; a fault in Rowan |
        | 503 | `not_applied` | Busy, no leader or stopping. Safe to repeat, after `Retry-After` |
        | 503 | `outcome_unknown` | A sync failed or the quorum was lost in mid-write. Repeat only with the same `Idempotency-Key` |
        | 507 | `disk_full` | Nothing was applied |
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example: {status: 409, title: Conflict, code: duplicate_key, detail: users already has a row with id 3, column: id, index: 40}
    Accepted:
      description: The job is on disk
      headers:
        Location: {schema: {type: string}, description: Where to follow it}
      content:
        application/json:
          schema: {type: object, required: [id], properties: {id: {type: string}}}
    Definition:
      description: The table's definition
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Table"}
          example:
            name: users
            key: [id]
            columns:
              - {name: id, type: integer, nullable: false, min: 0, max: 4294967295}
              - {name: username, type: text, nullable: false, maxBytes: 32}
              - {name: email, type: text, nullable: false, maxBytes: 255}
            tree: {maxLeafRows: 13, maxInternalKeys: 510}
            indexes: []
    Row:
      description: The row
      headers:
        Rowan-Position: {$ref: "#/components/headers/Rowan-Position"}
        ETag: {$ref: "#/components/headers/ETag"}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Row"}
          example: {id: 1, username: ada, email: ada@example.com}
    Status:
      description: "Yes"
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Status"}
          example: {status: ready}
    Asset:
      description: The file
      content:
        text/javascript: {schema: {type: string}}
        text/css: {schema: {type: string}}
        image/svg+xml: {schema: {type: string}}
    Html:
      description: The page
      content:
        text/html:
          schema: {type: string}

  schemas:
    Key:
      type: object
      required: [name, grants]
      properties:
        name: {type: string, pattern: "^[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}$"}
        grants: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Grant"}}
        expiresAt: {type: string, format: date-time, nullable: true}
        createdAt: {type: string, format: date-time, readOnly: true}
        secret:
          type: string
          nullable: true
          readOnly: true
          description: A bearer token. Only its hash is stored, so a repeat of the request has null
    Grant:
      type: object
      required: [table, actions]
      properties:
        table: {type: string, description: "A name, or `*` for every table"}
        actions:
          type: array
          minItems: 1
          items: {type: string, enum: [read, insert, update, delete, schema]}
          description: "`schema` includes the others, and takes no `match`"
        match:
          type: object
          additionalProperties: true
          description: For each column, the string, number or boolean that it must equal. In `/v1/me`, a claim that the caller lacks is null
    Problem:
      type: object
      required: [status, title, code, detail]
      properties:
        status: {type: integer}
        title: {type: string}
        code:
          type: string
          enum: [malformed, bad_parameter, unauthorized, forbidden, not_found, method_not_allowed, duplicate_key,
                 already_exists, precondition_failed, too_large, invalid_row, invalid_schema, invalid_file, ambiguous,
                 idempotency_mismatch, corrupt, internal, not_applied, outcome_unknown, disk_full,
                 upgrade_pending, membership_conflict, rate_limited, too_late, cancelled, in_use, schema_conflict,
                 missing_reference, still_referenced, changes_off, position_gone]
        detail: {type: string, description: "The cause, and what would be accepted"}
        column: {type: string}
        key: {type: array, items: {}, description: Of the stored row that is at fault}
        index: {type: integer, format: int64, description: "The position in an array or batch, from 0"}
        line: {type: integer, format: int64, description: "The line in a file, from 1"}
    Table:
      type: object
      required: [name, key, columns]
      properties:
        name: {type: string, pattern: "^[A-Za-z_][A-Za-z0-9_-]{0,62}$"}
        key: {type: array, minItems: 1, items: {type: string}}
        columns: {type: array, minItems: 1, maxItems: 1000, items: {$ref: "#/components/schemas/Column"}}
        tree: {$ref: "#/components/schemas/Caps"}
        indexes: {type: array, maxItems: 64, items: {$ref: "#/components/schemas/Index"}}
        references: {type: array, maxItems: 64, items: {$ref: "#/components/schemas/Reference"}}
        expires: {$ref: "#/components/schemas/Expires"}
        changes: {$ref: "#/components/schemas/ChangesSetting"}
        access: {$ref: "#/components/schemas/AccessRules"}
    TableChange:
      type: object
      description: A member that is left out stays as it is, and null removes a setting.
      properties:
        name: {type: string, pattern: "^[A-Za-z_][A-Za-z0-9_-]{0,62}$"}
        expires: {$ref: "#/components/schemas/Expires"}
        changes: {$ref: "#/components/schemas/ChangesSetting"}
        access: {$ref: "#/components/schemas/AccessRules"}
    Expires: {type: string, nullable: true, description: The timestamp column that says when a row is deleted}
    ChangesSetting:
      type: object
      nullable: true
      description: Records the table's changes
      properties:
        keepSeconds: {type: integer, format: int64, minimum: 1, maximum: 315619200, description: "Default: 86400"}
    AccessRules:
      type: array
      nullable: true
      maxItems: 64
      items:
        type: object
        required: [who, actions]
        properties:
          who: {type: string, enum: [anyone, signedIn]}
          actions: {type: array, minItems: 1, items: {type: string, enum: [read, insert, update, delete]}}
          match: {type: object, additionalProperties: {type: string}, description: "For each column, the claim that it must equal"}
    Reference:
      type: object
      required: [name, columns, table]
      properties:
        name: {type: string, description: The relation as seen from this table}
        columns: {type: array, minItems: 1, items: {type: string}, description: They hold the other table's key}
        table: {type: string}
        onDelete: {type: string, enum: [restrict, cascade, "null"], description: "Default: `restrict`"}
        inverse: {type: string, description: "The relation as seen from the other table. Default: this table's name"}
    Caps:
      type: object
      description: Limits by count. Without them, pages fill by bytes.
      properties:
        maxLeafRows: {type: integer, minimum: 2}
        maxInternalKeys: {type: integer, minimum: 2}
    Column:
      allOf:
        - $ref: "#/components/schemas/ColumnChange"
      required: [name, type]
    ColumnChange:
      type: object
      description: In a change, a member that is left out stays as it is, and null removes one.
      properties:
        name: {type: string, description: Any text of up to 128 bytes}
        type: {type: string, enum: [integer, float, decimal, text, boolean, date, timestamp, uuid, json]}
        nullable: {type: boolean, description: "Default: false"}
        precision: {type: integer, nullable: true, minimum: 1, maximum: 18, description: "A decimal's digits. Default: 18"}
        scale: {type: integer, nullable: true, minimum: 0, maximum: 18, description: "Those after the point. Default: 0"}
        min: {type: number, nullable: true, description: "For an integer, float or decimal column"}
        max: {type: number, nullable: true, description: "For an integer, float or decimal column"}
        maxBytes: {type: integer, nullable: true, minimum: 0, description: For a text or json column}
        enum: {type: array, nullable: true, minItems: 1, maxItems: 1000, items: {type: string}, description: For a text column}
        default: {description: The value of a new or replaced row that leaves the column out}
        generate:
          type: string
          nullable: true
          enum: [uuid, created, updated, null]
          description: Where it is left out, a time-ordered UUID, the time of the insert, or the time of each write
    Index:
      type: object
      required: [name, columns]
      properties:
        name: {type: string, pattern: "^[A-Za-z_][A-Za-z0-9_-]{0,62}$"}
        columns: {type: array, minItems: 1, items: {type: string}}
        unique: {type: boolean, description: "Default: false"}
        search: {type: boolean, description: "Lists the words of text columns, for `search`. Never unique"}
    TableList:
      type: object
      required: [tables]
      properties:
        tables: {type: array, items: {$ref: "#/components/schemas/Table"}}
    Row:
      type: object
      additionalProperties: true
      description: >-
        One member for each column. An integer has 64 bits, and may be sent as a string of digits. A date is like
        `2026-01-31`; a timestamp is RFC 3339, kept to the microsecond and returned in UTC. A decimal is sent as a number or a
        string, and returned as a number with all its places. A UUID is returned in lower case.
    RowPage:
      type: object
      description: "`rows` and `next`, or with `explain=true`, `using` and `index`"
      properties:
        rows: {type: array, items: {$ref: "#/components/schemas/Row"}}
        next: {type: string, nullable: true, description: "The `after` of the next page, while rows remain"}
        total: {type: integer, format: int64, description: "With `total=true`, the rows of all pages"}
        hint: {$ref: "#/components/schemas/Hint"}
        using: {type: string, enum: [key, index, scan]}
        index: {type: string, nullable: true}
        sorts: {$ref: "#/components/schemas/Sorts"}
        relations: {$ref: "#/components/schemas/RelationPlans"}
    GroupPage:
      type: object
      description: "`rows` and `next`, or with `explain=true`, `using` and `index`"
      properties:
        rows:
          type: array
          items:
            type: object
            required: [group, count]
            properties:
              group: {$ref: "#/components/schemas/ByColumn"}
              count: {type: integer, format: int64}
              sum: {$ref: "#/components/schemas/ByColumn"}
              avg: {$ref: "#/components/schemas/ByColumn"}
              min: {$ref: "#/components/schemas/ByColumn"}
              max: {$ref: "#/components/schemas/ByColumn"}
              distinct: {$ref: "#/components/schemas/ByColumn"}
        next: {type: string, nullable: true, description: "The `after` of the next page, while groups remain"}
        hint: {$ref: "#/components/schemas/Hint"}
        using: {type: string, enum: [key, index, scan]}
        index: {type: string, nullable: true}
        sorts: {$ref: "#/components/schemas/Sorts"}
        relations: {$ref: "#/components/schemas/RelationPlans"}
    ByColumn: {type: object, additionalProperties: true, description: One member for each column that was asked for}
    Filters:
      type: array
      items: {type: string}
      description: >-
        The filters on one column, each `OP.VALUE`. `OP` is `eq`, `ne`, `gt`, `gte`, `lt`, `lte`, `in` or `anyof` (a list
        split at commas); for text also `prefix`, `suffix`, `contains`, and `ieq`, `iprefix` and `icontains`, which ignore
        case and accents. There are also `is.null` and `is.notnull`. The value is the rest of the filter. `not.` before any
        gives its opposite. Repeated `in` filters form one list. A null satisfies neither a comparison nor its opposite.
    Condition:
      type: object
      description: >-
        A test (`column`, `op` and `value`), one of `and`, `or` and `not` alone, or `related` with or without `where`. At
        most 32 levels, 1,000 tests and 100,000 listed values.
      properties:
        column: {type: string}
        path: {type: array, items: {}, description: 'Inside a `json` column, such as `["tags", 0]`. A missing member, or a value of another kind than `value`, is null'}
        op: {type: string, enum: [eq, ne, gt, gte, lt, lte, in, is, prefix, suffix, contains, ieq, iprefix, icontains]}
        value: {description: 'An array for `in`, and `"null"` or `"notnull"` for `is`'}
        and: {type: array, minItems: 1, items: {$ref: "#/components/schemas/Condition"}}
        or: {type: array, minItems: 1, items: {$ref: "#/components/schemas/Condition"}}
        not: {$ref: "#/components/schemas/Condition"}
        related: {type: string, description: "A relation, of which some row must meet `where`. Never null"}
        where: {type: object, additionalProperties: true, description: A condition on the related table}
    Embed:
      oneOf:
        - {type: string, description: "A relation, or a path such as `items.product`"}
        - $ref: "#/components/schemas/EmbedOptions"
    EmbedOptions:
      type: object
      description: Applied to the related rows of each row.
      required: [relation]
      properties:
        relation: {type: string}
        where: {$ref: "#/components/schemas/Condition"}
        sort: {type: array, items: {type: string}}
        order: {type: array, items: {type: string, enum: [asc, desc]}}
        limit: {type: integer, format: int64, minimum: 1}
        select: {type: array, items: {type: string}}
        embed: {type: array, items: {}, description: "Further entries, of either form"}
    Query:
      type: object
      description: The parameters of `GET …/rows`, also `where.COLUMN` and `related.RELATION.COLUMN`. A null member counts as left out.
      additionalProperties: true
      properties:
        where: {$ref: "#/components/schemas/Condition"}
        search: {type: string}
        searchIn: {type: array, items: {type: string}}
        sort: {type: array, items: {type: string}}
        order: {type: array, items: {type: string, enum: [asc, desc]}}
        select: {type: array, items: {type: string}}
        embed: {type: array, items: {$ref: "#/components/schemas/Embed"}}
        limit: {type: integer, format: int64, minimum: 1}
        after: {type: string, nullable: true}
        total: {type: boolean}
        format: {type: string}
        raw: {type: boolean}
        explain: {type: boolean}
        consistency: {type: string, enum: [linearizable, stale]}
    Hint: {type: string, description: "If nothing matched, and the value of an `in` filter has a comma: how to give a list"}
    Sorts: {type: boolean, description: "There, and true, if the results are sorted after they are read"}
    Count:
      type: object
      description: "`count`, or with `explain=true`, `using` and `index`"
      properties:
        count: {type: integer, format: int64}
        hint: {$ref: "#/components/schemas/Hint"}
        using: {type: string, enum: [key, index, scan]}
        index: {type: string, nullable: true}
        relations: {$ref: "#/components/schemas/RelationPlans"}
    RelationPlans:
      type: array
      description: How each relation is read, if the query has any
      items:
        type: object
        required: [relation, for, table, using]
        properties:
          relation: {type: string, description: Its path from the query's table}
          for: {type: string, enum: [filter, sort, group, embed]}
          table: {type: string}
          using: {type: string, enum: [key, index, scan]}
          index: {type: string, nullable: true}
          sorts: {$ref: "#/components/schemas/Sorts"}
          leads: {type: boolean, description: "There, and true, if its matches are found first and lead to the query's rows"}
    Deleted:
      type: object
      required: [deleted]
      properties:
        deleted: {type: integer, format: int64}
        rows: {type: array, items: {$ref: "#/components/schemas/Row"}}
        hint: {$ref: "#/components/schemas/Hint"}
    Updated:
      type: object
      required: [updated]
      properties:
        updated: {type: integer, format: int64}
        rows: {type: array, items: {$ref: "#/components/schemas/Row"}}
        hint: {$ref: "#/components/schemas/Hint"}
    Batch:
      type: object
      required: [operations]
      properties:
        operations: {type: array, items: {$ref: "#/components/schemas/Operation"}}
    Operation:
      type: object
      required: [op, table]
      properties:
        op: {type: string, enum: [insert, put, patch, delete]}
        table: {type: string}
        key: {type: array, items: {}, description: "One value for each key column; `insert` and `put` take it from the row"}
        row: {$ref: "#/components/schemas/Row"}
        ifMatch: {type: string, description: An ETag}
        increment: {type: object, additionalProperties: {}, description: "For `patch`: columns, and the amount to add to each"}
        where: {$ref: "#/components/schemas/Condition"}
        link: {type: object, additionalProperties: {type: integer}, description: "Columns, and for each the position (from 0) of the earlier operation whose one-column key it takes"}
    BatchResults:
      type: object
      required: [results]
      properties:
        results: {type: array, items: {$ref: "#/components/schemas/BatchResult"}}
    BatchResult:
      type: object
      required: [status, key, etag]
      properties:
        status: {type: integer, description: What the single route would have answered}
        key: {type: array, items: {}}
        etag: {type: string, nullable: true}
    Imported:
      type: object
      required: [inserted, updated, ignored, table, notes]
      properties:
        inserted: {type: integer, format: int64, example: 3376}
        updated: {type: integer, format: int64, example: 0}
        ignored: {type: integer, format: int64, example: 0}
        table: {$ref: "#/components/schemas/Table"}
        notes: {type: array, items: {type: string}, example: ["the delimiter is ';'"]}
        sample: {type: array, items: {$ref: "#/components/schemas/Row"}, description: "If asked for. Keys that are yet to be assigned are left out"}
    ChangePage:
      type: object
      required: [changes, position]
      properties:
        changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
        position: {type: string, description: The next request's `after`}
    Change:
      type: object
      required: [position, transaction, at, table, op, key, row, old]
      properties:
        position: {type: string}
        transaction: {type: integer, format: int64, description: The same for the changes of one request}
        at: {type: string, format: date-time}
        table: {type: string}
        op: {type: string, enum: [insert, update, delete, reset]}
        key: {type: array, items: {}, nullable: true, description: Null for a reset}
        row: {type: object, additionalProperties: true, nullable: true}
        old: {type: object, additionalProperties: true, nullable: true}
    Job:
      type: object
      required: [id, kind, table, dryRun, state, done, total, startedAt, endedAt, result]
      properties:
        id: {type: string}
        kind: {type: string, enum: [import, index, update, delete, drop, compact, alter]}
        table: {type: string, nullable: true}
        dryRun: {type: boolean, description: "Whether it keeps nothing, so that its result only says what would have been"}
        state: {type: string, enum: [running, done, failed, cancelled]}
        done: {type: integer, format: int64, description: "Rows and index entries so far; for a compaction, pages"}
        total: {type: integer, format: int64, nullable: true, description: "An estimate of the same, which may change"}
        startedAt: {type: string, format: date-time}
        endedAt: {type: string, format: date-time, nullable: true}
        result:
          type: object
          nullable: true
          additionalProperties: true
          description: The body of the usual reply, or a problem. Null while the job runs, and after a drop.
    JobList:
      type: object
      required: [jobs]
      properties:
        jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
    Compacted:
      type: object
      required: [fileBytesBefore, fileBytes]
      properties:
        fileBytesBefore: {type: integer, format: int64}
        fileBytes: {type: integer, format: int64}
    TreeMetadata:
      type: object
      required: [name, rows, pages, height, leafPages, internalPages, overflowPages, rootPage, pageSize, fill]
      properties:
        name: {type: string}
        rows: {type: integer, format: int64}
        pages: {type: integer}
        height: {type: integer, description: A lone leaf is 1}
        leafPages: {type: integer}
        internalPages: {type: integer}
        overflowPages: {type: integer}
        rootPage: {type: integer}
        pageSize: {type: integer}
        fill: {type: number, format: double, minimum: 0, maximum: 1, description: "Of the leaves, by bytes or by their cap"}
        indexes: {type: array, items: {$ref: "#/components/schemas/TreeMetadata"}, description: Of a table}
        columns: {type: array, items: {type: string}, description: Of an index}
        unique: {type: boolean, description: Of an index}
        search: {type: boolean, description: "There, and true, for a search index"}
    Metadata:
      type: object
      required: [formatVersion, pageSize, pages, freePages, fileBytes, maxKeyBytes]
      properties:
        formatVersion: {type: integer}
        pageSize: {type: integer}
        pages: {type: integer}
        freePages: {type: integer}
        fileBytes: {type: integer, format: int64}
        maxKeyBytes: {type: integer, description: "The limit of a key, and of an index entry"}
        archive:
          type: object
          description: Only on a server with `--archive`
          required: [behindSeconds, error]
          properties:
            behindSeconds: {type: number, format: double, minimum: 0, description: "The age of the oldest commit that could not be restored yet, or 0"}
            error: {type: string, nullable: true, description: Why archiving is held up or has stopped}
    Node:
      type: object
      required: [page, type, fill, keys]
      properties:
        page: {type: integer}
        type: {type: string, enum: [leaf, internal]}
        fill: {type: number, format: double, minimum: 0, maximum: 1}
        keys: {type: array, items: {}, description: A key of several columns is an array}
        children: {type: array, items: {$ref: "#/components/schemas/Node"}, description: Of an internal node; empty where `depth` ends}
        childPages: {type: array, items: {type: integer}, description: Of an internal node where `depth` ends}
        prev: {type: integer, nullable: true, description: Of a leaf}
        next: {type: integer, nullable: true, description: Of a leaf}
    Located:
      type: object
      required: [found, path]
      properties:
        found: {type: boolean}
        path: {type: array, items: {type: integer}}
    Page:
      type: object
      required: [page, type, header, cells]
      properties:
        page: {type: integer}
        type: {type: string, enum: [leaf, internal, overflow, free, header]}
        table: {type: string, nullable: true, description: "Of a node; null in the catalog and the system tree, whose keys are shown in hex"}
        index: {type: string, nullable: true}
        header: {type: object, additionalProperties: true, description: The fields that this type of page has}
        cells:
          type: array
          items: {type: object, additionalProperties: true}
          description: "Each has `key` and `bytes`, and `child`, `row` or `overflowPage`"
    CheckReport:
      type: object
      required: [ok, problems]
      properties:
        ok: {type: boolean}
        problems: {type: array, items: {type: string}}
    Cluster:
      type: object
      required: [node, leader, role, appliedIndex, formatVersion, peers, addresses]
      properties:
        node: {type: string}
        leader: {type: string, nullable: true}
        role: {type: string, description: "leader, follower, candidate, halted or removed"}
        formatVersion: {type: integer, description: Rises once every member runs a release that has the next}
        appliedIndex: {type: integer, format: int64, description: The last Raft entry that this node has applied}
        peers: {type: array, items: {type: string}, description: "The members' ids, as the log has them"}
        addresses: {type: object, additionalProperties: {type: string}, description: Each node's Raft address}
    Status:
      type: object
      required: [status]
      properties:
        status: {type: string}
