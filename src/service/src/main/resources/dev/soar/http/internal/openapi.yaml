openapi: 3.0.3
info:
  title: SOAR for Kafka
  version: "1"
  description: >-
    Every route goes through Kafka, so any instance answers for any experiment. Times are epoch
    milliseconds. A body may have 768 KiB, 2,000 requests may wait at once, and each waits 10 seconds.
    Where tokens are set, GET needs either one, and other methods need the write token.
  license: {name: Apache-2.0}
security:
  - {}
  - token: []
paths:
  /api/experiments:
    get:
      operationId: listExperiments
      summary: List experiments in order of id
      parameters:
        - {name: search, in: query, description: Keeps ids that contain this text., schema: {type: string}}
        - {name: after, in: query, description: Starts after this id., schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 10000}}
      responses:
        "200":
          description: One page.
          headers:
            X-Total-Count: {description: How many ids match., schema: {type: integer}}
            Link: {description: "The next page, if there is one.", schema: {type: string}}
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Summary"}}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getStatus
      summary: Read what an experiment has learned
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: defineExperiment
      summary: Define an experiment, or update it and keep what it learned
      description: Answers once the service has applied the definition.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Experiment"}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "201": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      operationId: deleteExperiment
      summary: Delete an experiment and all that it learned
      responses:
        "204": {description: It is deleted.}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/definition:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getDefinition
      summary: Read an experiment's definition, to change it and PUT it back
      responses:
        "200":
          description: The latest valid definition.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Experiment"}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/decisions:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: decide
      summary: Ask for a decision
      description: A retry with the same requestId gets the same decision.
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/DecisionRequest"}
      responses:
        "200":
          description: The decision.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Decision"}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/rewards:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: reward
      summary: Report one reward, or up to 1,000
      description: >-
        None is sent unless all are well formed. One that the experiment then refuses, such as a
        duplicate, goes to the rejects topic.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - {$ref: "#/components/schemas/Reward"}
                - {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Reward"}}
      responses:
        "202":
          description: Kafka has them.
          content:
            application/json:
              schema: {type: object, properties: {accepted: {type: integer}}}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/exposures:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: expose
      summary: Report that a unit was shown an arm that something else chose, or up to 1,000 such
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - {$ref: "#/components/schemas/Exposure"}
                - {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Exposure"}}
      responses:
        "202":
          description: Kafka has them.
          content:
            application/json:
              schema: {type: object, properties: {accepted: {type: integer}}}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/raters/{rater}/link:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {name: rater, in: path, required: true, description: One of its sources., schema: {type: string}}
    post:
      operationId: linkRater
      summary: Make the link with which a rater can rate, and do nothing else
      responses:
        "200":
          description: It holds until the write token changes or the source is removed.
          content:
            application/json:
              schema:
                type: object
                properties:
                  path: {type: string}
                  token: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/raters/{rater}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {name: rater, in: path, required: true, description: One of its sources., schema: {type: string}}
    get:
      operationId: getRatingTask
      summary: Read what kind of answer is wanted. The rater's token is enough
      responses:
        "200":
          description: Those keys of the definition.
          content:
            application/json:
              schema:
                type: object
                properties:
                  id: {type: string}
                  feedback: {type: string, nullable: true}
                  minReward: {type: number, nullable: true}
                  maxReward: {type: number, nullable: true}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/raters/{rater}/decisions:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {name: rater, in: path, required: true, description: One of its sources., schema: {type: string}}
    post:
      operationId: decideForRater
      summary: Get the next item or pair. The rater's token is enough
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                requestId: {type: string}
      responses:
        "200":
          description: Those keys of the decision.
          content:
            application/json:
              schema:
                type: object
                properties:
                  decisionId: {type: string}
                  expiresAt: {type: integer, format: int64}
                  arm: {type: string}
                  payload: {}
                  against: {type: string, nullable: true}
                  againstPayload: {}
        default: {$ref: "#/components/responses/Error"}
  /api/experiments/{id}/raters/{rater}/rewards:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {name: rater, in: path, required: true, description: One of its sources., schema: {type: string}}
    post:
      operationId: rewardAsRater
      summary: Answer one of the rater's own decisions. The rater's token is enough
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [decisionId]
              properties:
                decisionId: {type: string}
                value: {type: number}
                preferred: {type: string}
      responses:
        "202":
          description: Kafka has it.
          content:
            application/json:
              schema:
                type: object
                properties:
                  accepted: {type: integer}
        default: {$ref: "#/components/responses/Error"}
  /ofrep/v1/evaluate/flags/{key}:
    parameters:
      - {name: key, in: path, required: true, description: The experiment., schema: {type: string}}
    post:
      operationId: evaluateFlag
      summary: Ask for a decision as an OpenFeature provider does
      security: [{}, {token: []}, {apiKey: []}]
      requestBody: {$ref: "#/components/requestBodies/FlagContext"}
      responses:
        "200":
          description: The decision, as a flag.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Flag"}
        "400": {$ref: "#/components/responses/FlagFailure"}
        "404": {$ref: "#/components/responses/FlagFailure"}
        "500": {$ref: "#/components/responses/FlagFailure"}
        default: {$ref: "#/components/responses/Error"}
  /ofrep/v1/evaluate/flags:
    post:
      operationId: evaluateFlags
      summary: Ask for a decision in each experiment that has a control, up to 100
      security: [{}, {token: []}, {apiKey: []}]
      parameters:
        - {name: If-None-Match, in: header, description: An earlier answer's ETag., schema: {type: string}}
      requestBody: {$ref: "#/components/requestBodies/FlagContext"}
      responses:
        "200":
          description: The flags, in order of key.
          headers:
            ETag: {description: Changes with any flag or decisionId., schema: {type: string}}
          content:
            application/json:
              schema:
                type: object
                required: [flags]
                properties:
                  flags:
                    type: array
                    items:
                      oneOf:
                        - {$ref: "#/components/schemas/Flag"}
                        - {$ref: "#/components/schemas/FlagFailure"}
        "304": {description: The answer would be the same.}
        "400": {$ref: "#/components/responses/FlagFailure"}
        "500": {$ref: "#/components/responses/FlagFailure"}
        default: {$ref: "#/components/responses/Error"}
  /health/live:
    get:
      operationId: live
      summary: Whether the service is alive
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}
  /health/ready:
    get:
      operationId: ready
      summary: Whether it is processing
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}
  /metrics:
    get:
      operationId: metrics
      summary: This instance's metrics, for Prometheus
      responses:
        "200":
          description: The metrics.
          content:
            text/plain:
              schema: {type: string}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    apiKey: {type: apiKey, in: header, name: X-API-Key}
  requestBodies:
    FlagContext:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [context]
            properties:
              context:
                type: object
                required: [targetingKey]
                properties:
                  targetingKey: {type: string, description: The unit.}
  schemas:
    Flag:
      type: object
      required: [key, value, variant, reason, metadata]
      properties:
        key: {type: string}
        value: {description: "The arm's payload, or else its name."}
        variant: {type: string, description: The arm.}
        reason: {type: string, enum: [SPLIT, STATIC]}
        metadata: {type: object, properties: {decisionId: {type: string}}}
    FlagFailure:
      type: object
      required: [errorCode, errorDetails]
      properties:
        key: {type: string}
        errorCode:
          type: string
          enum: [PARSE_ERROR, TARGETING_KEY_MISSING, INVALID_CONTEXT, FLAG_NOT_FOUND, GENERAL]
        errorDetails: {type: string}
  parameters:
    id: {name: id, in: path, required: true, description: The experiment., schema: {type: string}}
  responses:
    Status:
      description: The experiment's status.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Status"}
    FlagFailure:
      description: No decision was made, so the provider gives the caller's default.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/FlagFailure"}
    Health:
      description: The answer, with its reason if it is no.
      content:
        application/json:
          schema:
            type: object
            properties:
              ok: {type: boolean}
              reason: {type: string, nullable: true}
              detail: {type: string, description: "The parked experiments, if there are any."}
    Error:
      description: >-
        400 bad input; 401 no valid token; 403 not allowed; 404 no such experiment; 409 paused or
        finished; 413 too large; 429 at a limit; 503 Kafka or the registry is away; 504 no answer in time.
      content:
        application/json:
          schema:
            type: object
            required: [cause, message]
            properties: {cause: {type: string}, message: {type: string}}
