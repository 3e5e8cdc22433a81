package Text::Tally;
# arch-tag: the word counter

use strict;
use warnings;

our $VERSION = '1.0';

sub new {
    my ($class, %args) = @_;
    my %skip = map { lc($_) => 1 } @{ $args{skip} || [] };
    return bless { seen => {}, skip => \%skip }, $class;
}

sub add {
    my ($self, $text) = @_;
    for my $word (lc($text) =~ /(\w+(?:'\w+)*)/g) {
        $self->{seen}{$word}++ unless $self->{skip}{$word};
    }
    return $self;
}

sub top {
    my ($self, $limit) = @_;
    my $seen  = $self->{seen};
    my @words = sort { $seen->{$b} <=> $seen->{$a} or $a cmp $b } keys %$seen;
    return map { [ $_, $seen->{$_} ] } splice @words, 0, $limit;
}

1;
