import 'revstream/diff';
