import type { Events } from '../core/model/events';
import type { Finding, Rejection } from '../core/model/records';
import { printRecord } from '../records/printing';
import { count, firstOf, say, sayJson, warn } from './terminal';

const SHOWN = 20;

/** What `run` and `send` tell at their end, and the exit status that goes with it. */
export class Outcome {
  private readonly counts = { days: 0, settledOrders: 0, warnings: 0, restatements: 0 };
  private readonly rejections: Rejection[] = [];
  private readonly holds: Finding[] = [];
  private readonly lastStruck = new Map<string, string>();

  readonly add = (events: Events): void => {
    for (const { fundId, date, revision } of events.valuations) {
      if (revision > 1) continue;
      this.lastStruck.set(fundId, date);
      this.counts.days++;
    }
    for (const finding of events.findings) {
      if (finding.severity === 'hold') this.holds.push(finding);
      else this.counts.warnings++;
    }
    for (const rejection of events.rejections) this.rejections.push(rejection);
    this.counts.settledOrders += events['settled-orders'].length;
    this.counts.restatements += events.restatements.length;
  };

  /** 0 if every day asked for was struck and nothing was refused, else 2. */
  tell(heldFunds: number, out: string, asJson: boolean): number {
    const { rejections, counts } = this;
    const holds = this.holds.filter(({ fundId, date }) => date > (this.lastStruck.get(fundId) ?? ''));
    if (asJson) {
      const lists = {
        holds: holds.map((hold) => printRecord('findings', hold)),
        rejections: rejections.map((row) => printRecord('rejections', row)),
      };
      sayJson({ funds: this.lastStruck.size, ...counts, heldFunds, ...lists, out });
    } else {
      const problems = [
        ...firstOf(
          rejections.map(({ where, code, message }) => `Refused (${code}) ${where}: ${message}`),
          SHOWN,
        ),
        ...firstOf(
          holds.map(({ fundId, date, code, message }) => `Held (${code}) ${fundId} on ${date}: ${message}`),
          SHOWN,
        ),
      ];
      if (problems.length > 0) warn(...problems);
      const struck = `Struck ${count(counts.days, 'day')} of ${count(this.lastStruck.size, 'fund')}, and settled ${count(counts.settledOrders, 'order')}.`;
      const rest = [
        count(counts.warnings, 'warning'),
        count(counts.restatements, 'restatement'),
        count(rejections.length, 'rejection'),
        `${count(heldFunds, 'fund')} held`,
      ];
      say(`${struck} ${rest.join(', ')}.`, `The outputs are in ${out}`);
    }
    return heldFunds > 0 || rejections.length > 0 ? 2 : 0;
  }
}
