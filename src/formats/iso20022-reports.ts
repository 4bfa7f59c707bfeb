/** ISO 20022 price reports (reda.001.001.05) and order confirmations (setr.012.001.06, setr.006.001.06). */
import { hash } from 'node:crypto';
import { buildXml, type Xml } from '../book/xml';
import { groupBy } from '../core/basics/collections';
import type { Decimal } from '../core/basics/decimal';
import { eventId } from '../core/model/events';
import type { FundTerms, SettledOrder } from '../core/model/records';
import { classNamed } from '../core/model/terms';
import type { StruckDay } from '../reports/struck-day';

export const isIsin = (text: string | undefined): text is string => /^[A-Z]{2}[A-Z0-9]{9}\d$/.test(text ?? '');

/** ISO's references have at most 35 characters. A longer one keeps its start, and ends in a digest of the whole. */
function reference(text: string): string {
  const characters = Array.from(text);
  return characters.length <= 35 ? text : `${characters.slice(0, 22).join('')}~${hash('sha256', text).slice(0, 12)}`;
}

const amountOf = (value: Decimal, currency: string): Xml => ({ '@Ccy': currency, '#text': value.toString() });

function securityOf(terms: FundTerms, classId: string): Xml {
  const isin = classNamed(terms, classId)?.isin;
  return isIsin(isin)
    ? { ISIN: isin }
    : { OthrPrtryId: { Id: reference(`${terms.id}/${classId}`), IdSrc: { Prtry: 'navstrike' } } };
}

const documentOf = (message: string, body: Xml): string =>
  buildXml({ Document: { '@xmlns': `urn:iso:std:iso:20022:tech:xsd:${message}`, ...body } });

export function priceReport({ terms, valuation, prices }: StruckDay, now: Date): string {
  const id = reference(valuation.eventId);
  const details = prices.map(
    ({
      classId,
      date,
      currency,
      nav,
      unitsBefore,
      denomination,
      denominatedPrice,
      issuePrice,
      redemptionPrice,
      distribution,
    }) => {
      const quoted = Object.entries({ NAVL: denominatedPrice, OFFR: issuePrice, BIDE: redemptionPrice });
      return {
        NAVDtTm: { Dt: date },
        FinInstrmDtls: {
          Id: securityOf(terms, classId),
          Nm: Array.from(`${terms.name ?? terms.id}, class ${classId}`)
            .slice(0, 350)
            .join(''),
          DualFndInd: terms.spread !== undefined,
        },
        TtlNAV: nav.isNegative() ? undefined : amountOf(nav, currency),
        TtlUnitsNb: { Unit: unitsBefore.toString() },
        ValtnTp: 'USUA',
        OffclValtnInd: true,
        SspdInd: terms.suspended,
        PricDtls: quoted.map(([Cd, price]) => ({
          PricTp: { Cd },
          ValInInvstmtCcy: { Amt: amountOf(price, denomination) },
          ForExctnInd: Cd !== 'NAVL' && !terms.suspended,
          CumDvddInd: distribution === undefined,
          EstmtdPricInd: false,
        })),
      };
    },
  );
  const { fundId, date, revision } = valuation;
  const replaced = revision > 1 ? reference(eventId(fundId, date, revision - 1)) : undefined;
  return documentOf('reda.001.001.05', {
    PricRpt: {
      MsgId: { Id: id, CreDtTm: now.toISOString() },
      PrvsRef: replaced && { Ref: replaced },
      MsgPgntn: { PgNb: 1, LastPgInd: true },
      PricRptId: id,
      Fctn: replaced ? 'REPL' : 'NEWP',
      CxlId: replaced,
      PricValtnDtls: details,
    },
  });
}

/** The reference that the investor gave. Where another had used it, the order's id has the investor before it. */
const orderRefOf = ({ orderId, investorId }: SettledOrder): string =>
  orderId.startsWith(`${investorId}/`) ? orderId.slice(investorId.length + 1) : orderId;

function executionOf(order: SettledOrder, { terms, prices }: StruckDay): Xml {
  const { currency, netAmount, grossAmount } = order;
  const isSubscription = order.kind === 'subscribe';
  return {
    OrdrRef: reference(orderRefOf(order)),
    DealRef: reference(order.eventId),
    FinInstrmDtls: { Id: securityOf(terms, order.classId) },
    Units: { UnitsNb: order.units.toString() },
    NetAmt: amountOf(netAmount, currency),
    GrssAmt: amountOf(grossAmount, currency),
    TradDtTm: { Dt: order.date },
    DealgPricDtls: { Tp: { Cd: isSubscription ? 'OFFR' : 'BIDE' }, Val: { Amt: amountOf(order.price, currency) } },
    SttlmAmt: amountOf(isSubscription ? grossAmount : netAmount, currency),
    CshSttlmDt: order.payDate,
    PrtlyExctdInd: !order.unitsDeferred.isZero(),
    CumDvddInd: !prices.some(({ classId, distribution }) => classId === order.classId && distribution),
    PhysDlvryInd: false,
  };
}

const CONFIRMATIONS = {
  subscribe: ['setr.012.001.06', 'SbcptOrdrConf'],
  redeem: ['setr.006.001.06', 'RedOrdrConf'],
} as const;

/** A message is for one account, so there is one for each investor who dealt. */
export function confirmations(struck: StruckDay, kind: keyof typeof CONFIRMATIONS, now: Date): string[] {
  const { valuation, orders } = struck;
  const [message, element] = CONFIRMATIONS[kind];
  return [
    ...groupBy(
      orders.filter((order) => order.kind === kind),
      ({ investorId }) => investorId,
    ),
  ].map(([investorId, own]) =>
    documentOf(message, {
      [element]: {
        MsgId: {
          Id: reference(`${valuation.fundId}/${valuation.date}/${kind}/${investorId}`),
          CreDtTm: now.toISOString(),
        },
        MltplExctnDtls: {
          InvstmtAcctDtls: { AcctId: reference(investorId) },
          IndvExctnDtls: own.map((order) => executionOf(order, struck)),
        },
      },
    }),
  );
}
