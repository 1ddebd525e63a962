package steps

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/pupgen/pupgen/pup"
)

// A Reader yields the steps of a proof, in bounded memory.
type Reader struct {
	// Customers and Sites are the sizes that the last Start has stated.
	Customers, Sites int

	// Objective is what the proof is about, as --minimize names it.
	Objective string

	unpacker                     *zstd.Decoder
	in                           *bufio.Reader
	file                         *counted
	sites                        int   // of the instance; no list is longer
	size                         int   // of the instance, as [Size] gives it
	unpacked                     int64 // bytes of evidence that count against the file's size
	count                        int64
	hasParts, inPart, inCovering bool
	err                          error
}

// NewReader starts on a proof for the instance.
func NewReader(r io.Reader, in *pup.Instance) (*Reader, error) {
	file := &counted{r: r}
	r, err := gunzip(file)
	if err != nil {
		return nil, errNoProof
	}
	unpacker, err := zstd.NewReader(r, zstd.WithDecoderMaxWindow(window), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	p := &Reader{unpacker: unpacker, in: bufio.NewReaderSize(unpacker, 1<<16), file: file, sites: in.NumSites(), size: Size(in)}
	p.Objective = pup.TotalCost.String()
	line, err := p.in.ReadSlice('\n')
	version, isProof := strings.CutPrefix(strings.TrimSuffix(string(line), "\n"), Magic)
	switch {
	case len(line) == 0 && errors.Is(err, io.EOF):
		err = errors.New("the file is empty; expected a proof")
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errCutOff
	case !isProof || err != nil:
		err = errNoProof
	case version == Version:
		if line, err = p.in.ReadSlice('\n'); err != nil {
			err = errCutOff
		}
		p.Objective, p.hasParts = strings.TrimSuffix(string(line), "\n"), true
	case version != "1" && version != "2":
		err = fmt.Errorf("the proof has version %.20q, but this pupgen reads up to version %s; use a newer one", version,
			Version)
	}
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

type counted struct {
	r     io.Reader
	bytes int64
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.bytes += int64(n)
	return n, err
}

// gunzip undoes what a name that ends in .gz has added.
func gunzip(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	if start, _ := in.Peek(2); string(start) == "\x1f\x8b" {
		return gzip.NewReader(in)
	}
	return in, nil
}

// Close frees the reader's memory.
func (p *Reader) Close() { p.unpacker.Close() }

var (
	errCutOff  = errors.New("the proof is cut off")
	errNoProof = errors.New("this is no proof, or its start is damaged; pupgen solve --proof writes one")
)

// Next reads a step into s, whose memory it reuses. The last one is an End.
func (p *Reader) Next(s *Step) error {
	p.count++
	*s = Step{Number: p.count, Kind: Kind(p.number(math.MaxInt8)), Fixings: s.Fixings[:0], Evidence: s.Evidence[:0]}
	startsPart := s.Kind == NoneBelow || s.Kind == CheapestUpTo
	if startsPart && p.inPart || startsPart && !p.hasParts || s.Kind == Dominated && !p.inCovering {
		p.fail(fmt.Errorf("found the kind %d, which has no place there", s.Kind))
	} else if s.Kind != Start && s.Kind != End && !startsPart {
		s.Node = p.number(math.MaxUint64)
	}
	switch s.Kind {
	case Start:
		p.Customers, p.Sites = p.index(), p.index()
		s.Exponent, s.Cap = int(signed(p.number(math.MaxUint16))), int64(p.number(math.MaxInt64))
	case SplitSite:
		s.Other, s.Site = p.number(math.MaxUint64), p.index()
	case SplitCount:
		s.Other, s.Count = p.number(math.MaxUint64), p.index()
	case Bound:
		p.readBound(s)
	case Overflow:
		s.Site, s.Scenario = p.index(), p.index()
	case TooFew:
		s.Scenario = p.index()
	case TooNear:
		s.Site, s.Open = p.index(), p.index()
	case Broken:
		s.Row = p.index()
		if code := p.index() - 1; code >= 0 {
			s.Fixings = append(s.Fixings, Fixing{Site: code / 2, Open: code%2 == 1})
		}
	case Dominated:
		for range p.number(uint64(p.sites)) {
			s.Fixings, s.Others = append(s.Fixings, Fixing{Site: p.index()}), append(s.Others, p.index())
		}
	case NoneBelow, CheapestUpTo:
		p.readPart(s)
	case Drop:
	case End:
		p.readEnd(s)
	default:
		p.fail(fmt.Errorf("found the unknown kind %d", s.Kind))
	}
	p.unpacked += int64(max(len(s.Evidence)-freeInAStep*p.size, 0))
	if p.err == nil && (p.count > freeSteps+stepsPerByte*p.file.bytes || p.unpacked > freeBytes+bytesPerByte*p.file.bytes) {
		return fmt.Errorf("by step %d the proof has unpacked past the limit for a file of its size", p.count)
	}
	if errors.Is(p.err, io.EOF) || errors.Is(p.err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w after step %d", errCutOff, p.count-1)
	} else if p.err != nil {
		return fmt.Errorf("the proof is damaged at step %d: %w", p.count, p.err)
	}
	return nil
}

func (p *Reader) readBound(s *Step) {
	s.Claim = int64(p.number(math.MaxInt64))
	for range p.number(uint64(p.sites)) {
		code := p.index()
		s.Fixings = append(s.Fixings, Fixing{Site: code / 2, Open: code%2 == 1})
	}
	if len(s.Fixings) > 0 {
		s.Otherwise = int64(p.number(math.MaxInt64))
	}
	size := int(p.number(uint64(mostEvidence(p.size))))
	if cap(s.Evidence) < size {
		s.Evidence = make([]byte, size, size+size/4)
	}
	s.Evidence = s.Evidence[:size]
	_, err := io.ReadFull(p.in, s.Evidence)
	p.fail(err)
}

func (p *Reader) readPart(s *Step) {
	if s.Limit, p.inPart = math.Float64frombits(p.number(math.MaxUint64)), true; s.Kind == NoneBelow {
		for n := p.number(uint64(p.size)); n > 0 && p.err == nil; n-- {
			s.Clauses = append(s.Clauses, pup.Clause{Customer: p.index(), Guard: p.index() - 1})
		}
	}
	p.inCovering = s.Clauses != nil
}

func (p *Reader) readEnd(s *Step) {
	for range p.number(uint64(p.sites)) {
		s.Plan = append(s.Plan, p.index())
	}
	s.Objective, s.Least = math.Float64frombits(p.number(math.MaxUint64)), math.Float64frombits(p.number(math.MaxUint64))
	if p.inPart {
		p.inPart, p.inCovering = false, false
		return
	}
	// Reading on has the last checksum tested.
	if _, err := p.in.ReadByte(); err == nil {
		p.fail(errors.New("found more after the end"))
	} else if !errors.Is(err, io.EOF) {
		p.fail(err)
	}
}

func (p *Reader) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// number returns 0 once anything has failed.
func (p *Reader) number(most uint64) uint64 {
	if p.err != nil {
		return 0
	}
	x, err := binary.ReadUvarint(p.in)
	if err == nil && x > most {
		err = fmt.Errorf("found %d, which is over the limit of %d", x, most)
	}
	if p.fail(err); err != nil {
		return 0
	}
	return x
}

func (p *Reader) index() int { return int(p.number(math.MaxInt32)) }

// signed undoes the folding of 0, -1, 1, -2 into 0, 1, 2, 3.
func signed(x uint64) int64 { return int64(x>>1) ^ -int64(x&1) }
