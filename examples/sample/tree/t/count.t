# arch-tag: the tests of counting
use strict;
use Test::More 'no_plan';
use Text::Tally;

is_deeply [ Text::Tally->new->add('To be, to see')->top(1) ], [ [ to => 2 ] ];
is_deeply [ Text::Tally->new->add("don't")->top(1) ], [ [ "don't" => 1 ] ];
