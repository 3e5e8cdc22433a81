// The formatter's methods as plain functions, which share one default formatter.
import { defaultFormatter, type PerlFormatter } from './perl-formatter.js';

function plain<Name extends keyof PerlFormatter>(name: Name): PerlFormatter[Name] {
  const call = (...args: unknown[]): unknown => {
    const formatter = defaultFormatter();
    return Reflect.apply(formatter[name], formatter, args);
  };
  return call as PerlFormatter[Name];
}

export const formatString = plain('formatString');
export const formatLines = plain('formatLines');
export const formatToken = plain('formatToken');
export const setFormat = plain('setFormat');
export const setStartFormat = plain('setStartFormat');
export const setEndFormat = plain('setEndFormat');
export const getStartFormat = plain('getStartFormat');
export const getEndFormat = plain('getEndFormat');
export const getFormatNamesList = plain('getFormatNamesList');
export const getStartFormatValuesList = plain('getStartFormatValuesList');
export const getEndFormatValuesList = plain('getEndFormatValuesList');
export const substitutions = plain('substitutions');
export const defineSubstitution = plain('defineSubstitution');
export const unstable = plain('unstable');
export const setWordLists = plain('setWordLists');
export const reset = plain('reset');
export const getState = plain('getState');
export const setState = plain('setState');
export const inHeredoc = plain('inHeredoc');
export const inString = plain('inString');
export const inPod = plain('inPod');
export const wasPod = plain('wasPod');
export const inData = plain('inData');
export const lineCount = plain('lineCount');
