" Description: :KegLint and :KegQuery, which fill quickfix in the background.

let s:running = 0

function! s:Count(number, one, many) abort
    return a:number . ' ' . (a:number == 1 ? a:one : a:many)
endfunction

function! s:ToEntry(mappings, item) abort
    let a:item.filename = ale#filename_mapping#Map(a:item.filename, a:mappings)
    let a:item.text .= has_key(a:item, 'code') ? ' (' . a:item.code . ')' : ''

    return a:item
endfunction

function! s:OnReply(run, reply) abort
    if has_key(a:reply, 'error')
        return keg#message#Warn(a:reply.error.message)
    endif

    let l:result = a:reply.result
    let l:entries = map(l:result.items, {_, item -> s:ToEntry(a:run.mappings, item)})
    call setqflist([], ' ', {
    \   'title': a:run.title,
    \   'items': l:entries + map(copy(l:result.failures), '{''text'': v:val}'),
    \})
    let l:summary = call('s:Count', [len(l:entries)] + a:run.nouns) . '; ' . s:Count(l:result.files, 'file', 'files') . ' read.'

    " Opening a window must not take the user out of what they are doing.
    if mode(1) is# 'n' && empty(getcmdwintype())
        let l:window = win_getid()
        botright cwindow
        call win_gotoid(l:window)
    endif

    if empty(l:result.failures)
        call keg#message#Info(l:summary)
    else
        call keg#message#Warn(l:summary . ' ' . l:result.failures[0])
    endif
endfunction

function! s:OnProgress(run, progress) abort
    call keg#message#Progress(printf('%d of %d files. %s! cancels.', a:progress.done, a:progress.total, a:run.name))
endfunction

function! s:IsWithin(file, paths) abort
    return !empty(filter(copy(a:paths), {_, path -> stridx(a:file . '/', substitute(path, '/*$', '/', '')) == 0}))
endfunction

" The buffers whose text stands in for their file's. One that cannot be sent spoils no other.
function! s:Unsaved(paths, Map) abort
    let l:fields = {'unsaved': [], 'unsent': {}}

    for l:buffer in filter(range(1, bufnr('$')), 'keg#buffer#IsFile(v:val) && getbufvar(v:val, ''&modified'')')
        let l:file = a:Map(keg#buffer#Path(l:buffer))

        if !empty(bufname(l:buffer)) && s:IsWithin(l:file, a:paths)
            let l:entry = {'file': l:file, 'lines': getbufline(l:buffer, 1, '$'), 'format': keg#buffer#Format(l:buffer)}

            try
                call keg#wire#Encode(l:entry)
                call add(l:fields.unsaved, l:entry)
            catch /^keg: /
                let l:fields.unsent[strtrans(l:file)] = v:exception[5:]
            endtry
        endif
    endfor

    return l:fields
endfunction

function! s:Start(run, message, paths) abort
    let l:buffer = bufnr('')
    let l:Map = function('keg#job#MapPath', [l:buffer])
    let a:run.mappings = ale#filename_mapping#Invert(keg#job#Mappings(l:buffer))
    call extend(a:message, {
    \   'paths': map(a:paths, 'l:Map(simplify(fnamemodify(v:val, '':p'')))'),
    \   'options': keg#buffer#Options(l:buffer),
    \})
    call extend(a:message, s:Unsaved(a:message.paths, l:Map))
    call keg#request#Cancel(s:running)
    call keg#message#Progress('Looking for files. ' . a:run.name . '! cancels.')
    let s:running = keg#request#Send(l:buffer, a:message, function('s:OnReply', [a:run]), function('s:OnProgress', [a:run]))
endfunction

function! s:Cancel() abort
    call keg#message#Info(keg#request#Cancel(s:running) ? 'Cancelled.' : 'Nothing is running.')
endfunction

" A name that exists is taken as it is, even with brackets in it.
function! s:Expand(word) abort
    let l:matches = getftype(a:word) is# '' ? glob(a:word, 1, 1) : []

    return empty(l:matches) ? [a:word] : l:matches
endfunction

function! keg#project#Lint(cancels, words) abort
    if a:cancels
        return s:Cancel()
    endif

    let l:paths = []

    for l:word in empty(a:words) ? [getcwd()] : a:words
        call extend(l:paths, s:Expand(l:word))
    endfor

    let l:run = {'name': ':KegLint', 'title': join([':KegLint'] + a:words), 'nouns': ['problem', 'problems']}
    call s:Start(l:run, {'command': 'lint-paths'}, l:paths)
endfunction

function! keg#project#Query(cancels, selector) abort
    if a:cancels
        return s:Cancel()
    endif

    let l:run = {'name': ':KegQuery', 'title': ':KegQuery ' . a:selector, 'nouns': ['match', 'matches']}
    call s:Start(l:run, {'command': 'query', 'selector': a:selector}, [getcwd()])
endfunction
