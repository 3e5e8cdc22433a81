import 'revstream';
