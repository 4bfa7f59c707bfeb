# Generated from schemas/ by `npm run generate`. Do not edit.
asyncapi: 3.0.0
info:
  title: navstrike
  version: 0.1.0
  description: Read every output with isolation level read_committed.
defaultContentType: application/vnd.apache.avro+binary
channels:
  funds:
    address: "{prefix}.funds"
    description: A fund's terms, whole, in force from a date. They replace earlier
      terms with the same id and from.
    parameters:
      prefix:
        default: navstrike
    messages:
      FundTerms:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/funds.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  instruments:
    address: "{prefix}.instruments"
    description: An instrument's terms. They replace earlier terms with the same id
      and from.
    parameters:
      prefix:
        default: navstrike
    messages:
      Instrument:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/instruments.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  openings:
    address: "{prefix}.openings"
    description: A balance at the close of the day on which a fund is taken on. Rows
      add up; a row repeated exactly is a duplicate.
    parameters:
      prefix:
        default: navstrike
    messages:
      Opening:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/openings.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  corporate-actions:
    address: "{prefix}.corporate-actions"
    description: A dividend, split, exchange or spin-off, for every fund that holds
      the instrument.
    parameters:
      prefix:
        default: navstrike
    messages:
      CorporateAction:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/corporate-actions.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  prices:
    address: "{prefix}.prices"
    description: A price as it was quoted. With no id it replaces the one with the
      same instrument, date, kind, source, time and fund.
    parameters:
      prefix:
        default: navstrike
    messages:
      Price:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/prices.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  rates:
    address: "{prefix}.rates"
    description: An exchange or interest rate. It replaces the one with the same
      date, kind, base, quote, days and source.
    parameters:
      prefix:
        default: navstrike
    messages:
      Rate:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/rates.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  trades:
    address: "{prefix}.trades"
    description: A purchase or sale, a bid in a public offer, a deposit, a repo or
      an FX contract.
    parameters:
      prefix:
        default: navstrike
    messages:
      Trade:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/trades.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  cash:
    address: "{prefix}.cash"
    description: Cash that no trade, order or fee accounts for.
    parameters:
      prefix:
        default: navstrike
    messages:
      CashMovement:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/cash.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  fee-accruals:
    address: "{prefix}.fee-accruals"
    description: An expense accrued beside the computed fees, or the payment of a fee.
    parameters:
      prefix:
        default: navstrike
    messages:
      FeeAccrual:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/fee-accruals.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  orders:
    address: "{prefix}.orders"
    description: An investor's order. A payment that comes later is its next
      version, with paidAt.
    parameters:
      prefix:
        default: navstrike
    messages:
      Order:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/orders.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  decisions:
    address: "{prefix}.decisions"
    description: What two people decided.
    parameters:
      prefix:
        default: navstrike
    messages:
      Decision:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/decisions.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  past-prices:
    address: "{prefix}.past-prices"
    description: A class's price from before the fund was taken on, for its returns
      and risk classes. It changes no NAV.
    parameters:
      prefix:
        default: navstrike
    messages:
      PastPrice:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/past-prices.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  triggers:
    address: "{prefix}.triggers"
    description: Asks for every valuation day up to a date to be struck.
    parameters:
      prefix:
        default: navstrike
    messages:
      Trigger:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/triggers.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  valuations:
    address: "{prefix}.valuations"
    description: "A fund's valuation day: steps a, b and f."
    parameters:
      prefix:
        default: navstrike
    messages:
      Valuation:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/valuations.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  unit-prices:
    address: "{prefix}.unit-prices"
    description: "A class's price and units on a valuation day: steps c, e and f."
    parameters:
      prefix:
        default: navstrike
    messages:
      UnitPrice:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/unit-prices.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  settled-orders:
    address: "{prefix}.settled-orders"
    description: "An order that dealt: step d. Each leg of a switch, and each part
      that a gate lets through, is one."
    parameters:
      prefix:
        default: navstrike
    messages:
      SettledOrder:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/settled-orders.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  order-statuses:
    address: "{prefix}.order-statuses"
    description: A step in an order's life. All of a fund's steps are in one
      partition, in order.
    parameters:
      prefix:
        default: navstrike
    messages:
      OrderStatus:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/order-statuses.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  valuation-lines:
    address: "{prefix}.valuation-lines"
    description: An asset or liability. A day's lines add up to its NAV, and each
      can be recomputed from itself.
    parameters:
      prefix:
        default: navstrike
    messages:
      ValuationLine:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/valuation-lines.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  journal:
    address: "{prefix}.journal"
    description: A double entry, in the currency of what it books.
    parameters:
      prefix:
        default: navstrike
    messages:
      JournalEntry:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/journal.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  price-moves:
    address: "{prefix}.price-moves"
    description: Why a class's price moved since the last valuation day. The parts
      add up to price less previousPrice.
    parameters:
      prefix:
        default: navstrike
    messages:
      PriceMove:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/price-moves.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  findings:
    address: "{prefix}.findings"
    description: Something that holds a day, or that is worth a look.
    parameters:
      prefix:
        default: navstrike
    messages:
      Finding:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/findings.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  rejections:
    address: "{prefix}.rejections"
    description: An input that was refused.
    parameters:
      prefix:
        default: navstrike
    messages:
      Rejection:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/rejections.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  restatements:
    address: "{prefix}.restatements"
    description: A published price that later knowledge shows to be wrong.
    parameters:
      prefix:
        default: navstrike
    messages:
      Restatement:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/restatements.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  compensations:
    address: "{prefix}.compensations"
    description: A row of a compensation plan. A plan replaces any earlier one that
      was not accepted.
    parameters:
      prefix:
        default: navstrike
    messages:
      Compensation:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/compensations.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  distributions:
    address: "{prefix}.distributions"
    description: One holder's part of a distribution. If the distribution is changed
      or cancelled, the row comes again with its figures negated.
    parameters:
      prefix:
        default: navstrike
    messages:
      HolderDistribution:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/distributions.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  realised-gains:
    address: "{prefix}.realised-gains"
    description: What left a holding, and what it gained over its cost. If a late
      record changes it, the row comes again with its figures negated, and then
      anew.
    parameters:
      prefix:
        default: navstrike
    messages:
      RealisedGain:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/realised-gains.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  limit-checks:
    address: "{prefix}.limit-checks"
    description: "A limit on a struck day: each ref that is in breach or near, or
      else the largest."
    parameters:
      prefix:
        default: navstrike
    messages:
      LimitCheck:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/limit-checks.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  plan-statuses:
    address: "{prefix}.plan-statuses"
    description: A step in a compensation plan's life. Only the rows of a plan whose
      last step is open or accepted are owed.
    parameters:
      prefix:
        default: navstrike
    messages:
      PlanStatus:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/plan-statuses.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
  cuts:
    address: "{prefix}.cuts"
    description: What one transaction of serve saw. With the input topics it lets
      anyone repeat the work.
    parameters:
      prefix:
        default: navstrike
    messages:
      Receipt:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema:
            $ref: ../schemas/cuts.avsc
        bindings:
          kafka:
            key:
              type: string
            schemaIdLocation: payload
            schemaIdPayloadEncoding: confluent
operations:
  funds:
    action: receive
    channel:
      $ref: "#/channels/funds"
  instruments:
    action: receive
    channel:
      $ref: "#/channels/instruments"
  openings:
    action: receive
    channel:
      $ref: "#/channels/openings"
  corporate-actions:
    action: receive
    channel:
      $ref: "#/channels/corporate-actions"
  prices:
    action: receive
    channel:
      $ref: "#/channels/prices"
  rates:
    action: receive
    channel:
      $ref: "#/channels/rates"
  trades:
    action: receive
    channel:
      $ref: "#/channels/trades"
  cash:
    action: receive
    channel:
      $ref: "#/channels/cash"
  fee-accruals:
    action: receive
    channel:
      $ref: "#/channels/fee-accruals"
  orders:
    action: receive
    channel:
      $ref: "#/channels/orders"
  decisions:
    action: receive
    channel:
      $ref: "#/channels/decisions"
  past-prices:
    action: receive
    channel:
      $ref: "#/channels/past-prices"
  triggers:
    action: receive
    channel:
      $ref: "#/channels/triggers"
  valuations:
    action: send
    channel:
      $ref: "#/channels/valuations"
  unit-prices:
    action: send
    channel:
      $ref: "#/channels/unit-prices"
  settled-orders:
    action: send
    channel:
      $ref: "#/channels/settled-orders"
  order-statuses:
    action: send
    channel:
      $ref: "#/channels/order-statuses"
  valuation-lines:
    action: send
    channel:
      $ref: "#/channels/valuation-lines"
  journal:
    action: send
    channel:
      $ref: "#/channels/journal"
  price-moves:
    action: send
    channel:
      $ref: "#/channels/price-moves"
  findings:
    action: send
    channel:
      $ref: "#/channels/findings"
  rejections:
    action: send
    channel:
      $ref: "#/channels/rejections"
  restatements:
    action: send
    channel:
      $ref: "#/channels/restatements"
  compensations:
    action: send
    channel:
      $ref: "#/channels/compensations"
  distributions:
    action: send
    channel:
      $ref: "#/channels/distributions"
  realised-gains:
    action: send
    channel:
      $ref: "#/channels/realised-gains"
  limit-checks:
    action: send
    channel:
      $ref: "#/channels/limit-checks"
  plan-statuses:
    action: send
    channel:
      $ref: "#/channels/plan-statuses"
  cuts:
    action: send
    channel:
      $ref: "#/channels/cuts"
