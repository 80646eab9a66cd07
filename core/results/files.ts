/** The files of a result folder. */
export const RESULT_FILES = {
  report: 'report.html',
  workbook: 'forecast.xlsx',
  forecast: 'forecast.csv',
  posterior: 'posterior.parquet',
  summary: 'summary.json',
} as const;
