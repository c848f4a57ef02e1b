" Description: What the commands over many files share: paths, requests and reports.

" A name that exists is taken as it is, even with brackets in it.
function! s:Expand(word) abort
    let l:matches = getftype(a:word) is# '' ? glob(a:word, 1, 1) : []

    return empty(l:matches) ? [a:word] : l:matches
endfunction

" The full paths that a command's arguments stand for.
function! keg#project#Paths(words) abort
    let l:paths = []

    for l:word in a:words
        call extend(l:paths, s:Expand(l:word))
    endfor

    return map(empty(l:paths) ? [getcwd()] : l:paths, 'simplify(fnamemodify(v:val, '':p''))')
endfunction

function! keg#project#IsWithin(file, paths) abort
    return !empty(filter(copy(a:paths), {_, path -> stridx(a:file . '/', substitute(path, '/*$', '/', '')) == 0}))
endfunction

" The loaded buffers that have a file.
function! keg#project#Buffers() abort
    return filter(map(getbufinfo({'bufloaded': 1}), 'v:val.bufnr'), 'keg#buffer#IsFile(v:val) && !empty(bufname(v:val))')
endfunction

function! keg#project#Modified(paths) abort
    return filter(keg#project#Buffers(), {_, buffer ->
    \   getbufvar(buffer, '&modified') && keg#project#IsWithin(keg#buffer#Path(buffer), a:paths)
    \})
endfunction

" The buffers whose text stands in for their file's. One that cannot be sent spoils no other.
function! keg#project#Unsaved(buffer, paths) abort
    let l:fields = {'unsaved': [], 'unsent': {}}

    for l:modified in keg#project#Modified(a:paths)
        let l:file = keg#daemon#job#MapPath(a:buffer, keg#buffer#Path(l:modified))
        let l:entry = {'file': l:file, 'lines': getbufline(l:modified, 1, '$'), 'format': keg#buffer#Format(l:modified)}

        try
            call keg#daemon#wire#Encode(l:entry)
            call add(l:fields.unsaved, l:entry)
        catch /^keg: /
            let l:fields.unsent[strtrans(l:file)] = v:exception[5:]
        endtry
    endfor

    return l:fields
endfunction

function! keg#project#Message(buffer, command, paths) abort
    return {
    \   'command': a:command,
    \   'paths': map(copy(a:paths), 'keg#daemon#job#MapPath(a:buffer, v:val)'),
    \   'options': keg#buffer#Options(a:buffer),
    \}
endfunction

" From the daemon's paths to Vim's.
function! keg#project#Mappings(buffer) abort
    return keg#ale#InvertMappings(keg#ale#FilenameMappings(a:buffer))
endfunction

" Turns the daemon's items into those of a quickfix list, in place.
function! keg#project#Entries(mappings, items) abort
    for l:item in empty(a:mappings) ? [] : a:items
        let l:item.filename = keg#ale#MapPath(l:item.filename, a:mappings)
    endfor

    return map(a:items, 'has_key(v:val, ''code'') ? extend(v:val, {''text'': v:val.text . '' ('' . v:val.code . '')''}) : v:val')
endfunction

function! keg#project#AllEntries(mappings, result) abort
    return keg#project#Entries(a:mappings, a:result.items) + map(copy(a:result.failures), '{''text'': v:val}')
endfunction

function! keg#project#ShowProgress(name, progress) abort
    call keg#ui#message#Progress(printf('%d of %d files. %s! cancels.', a:progress.done, a:progress.total, a:name))
endfunction

function! keg#project#Summarize(result, one, many, ending) abort
    let l:summary = keg#ui#message#Count(len(a:result.items), a:one, a:many)
    \   . '; ' . keg#ui#message#Count(a:result.files, 'file', 'files') . ' read.' . a:ending

    if empty(a:result.failures)
        call keg#ui#message#Info(l:summary)
    else
        call keg#ui#message#Warn(l:summary . ' ' . a:result.failures[0])
    endif
endfunction
