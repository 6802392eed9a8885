bin_PROGRAMS = sufdb sufdb-index
noinst_LIBRARIES = tools/libcommon.a

# Of the library's headers, tools include only sufdb.h.
tool_cppflags = -D_GNU_SOURCE -I$(srcdir)/tools -I$(srcdir)/lib
tool_libraries = tools/libcommon.a lib/libcore.la $(TOOL_LIBS)

tools_libcommon_a_CPPFLAGS = $(tool_cppflags)
tools_libcommon_a_SOURCES = \
    tools/common/arguments.c \
    tools/common/arguments.h \
    tools/common/command.c \
    tools/common/command.h \
    tools/common/escape.c \
    tools/common/escape.h \
    tools/common/generate.c \
    tools/common/help.c \
    tools/common/help.h \
    tools/common/mistakes.c \
    tools/common/mistakes.h \
    tools/common/options.c \
    tools/common/options.h \
    tools/common/output.c \
    tools/common/output.h \
    tools/common/program.c \
    tools/common/program.h \
    tools/common/text_list.c \
    tools/common/text_list.h \
    tools/common/values.c \
    tools/common/values.h \
    tools/common/words.c \
    tools/common/words.h

sufdb_CPPFLAGS = $(tool_cppflags)
sufdb_LDADD = $(tool_libraries)
sufdb_SOURCES = \
    tools/query/commands.h \
    tools/query/contents.c \
    tools/query/grep.c \
    tools/query/grep_print.c \
    tools/query/grep_print.h \
    tools/query/lce.c \
    tools/query/main.c \
    tools/query/match.c \
    tools/query/overlap.c \
    tools/query/pattern_source.c \
    tools/query/pattern_source.h \
    tools/query/patterns.c \
    tools/query/plot.c \
    tools/query/plot.h \
    tools/query/plot_grid.h \
    tools/query/plot_svg.c \
    tools/query/query_file.c \
    tools/query/query_file.h \
    tools/query/session.c \
    tools/query/session.h \
    tools/query/structure.c \
    tools/query/tree.c \
    tools/query/tree_graph.c \
    tools/query/tree_lines.c \
    tools/query/tree_print.h \
    tools/query/tree_words.c

sufdb_index_CPPFLAGS = $(tool_cppflags)
sufdb_index_LDADD = $(tool_libraries)
sufdb_index_SOURCES = \
    tools/index/commands.c \
    tools/index/commands.h \
    tools/index/main.c \
    tools/index/monitor.c \
    tools/index/monitor.h \
    tools/index/path_list.c \
    tools/index/path_list.h \
    tools/index/progress.c \
    tools/index/progress.h

# Man pages and completions are written by the programs, from their tables of options.
bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
nodist_man1_MANS = docs/sufdb.1 docs/sufdb-index.1
bashcompletion_DATA = tools/bash/sufdb tools/bash/sufdb-index
zshcompletion_DATA = tools/zsh/_sufdb tools/zsh/_sufdb-index
CLEANFILES += $(nodist_man1_MANS) $(bashcompletion_DATA) $(zshcompletion_DATA)

$(nodist_man1_MANS) $(bashcompletion_DATA) $(zshcompletion_DATA): $(bin_PROGRAMS)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	case $@ in *index*) program=sufdb-index ;; *) program=sufdb ;; esac && \
	case $@ in *.1) what=man ;; */bash/*) what=bash ;; *) what=zsh ;; esac && \
	./$$program --generate $$what >$@.tmp && mv $@.tmp $@
